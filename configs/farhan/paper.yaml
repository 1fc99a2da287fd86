# Read by `make reproduce-farhan`. Published figures are in per cent, as the paper prints them.
title: Farhan, Tariq, Zaman, Shabbir and Khan (2017)
datasets: [ding-dubchak, scop-1.53, scop-1.59, music-genre]
experiments: [ding-dubchak, music, scop, scop-1.53]
sections:
  figure-1:
    kind: sampled_against_exact
    title: "Figure 1: running time at m = 2"
    note: >-
      `sort` is our form of the exact algorithm that the paper compares with; `auto` is what skcli picks.
      The paper finds sampling about ten times as fast as `sort` at k = 16. SCOP and music are
      random samples here.
    k: [8, 10, 12, 14, 16]
    m: 2
    data:
      Ding-Dubchak: {input: [ding-dubchak/train.fasta, ding-dubchak/test.fasta]}
      SCOP, 1,000 records: {input: [scop-1.59/scop159.fasta.gz], records: 1000}
      music, 100 records: {input: [music-genre/music.genre.txt.gz], alphabet: tokens, records: 100}

  figure-1-large-m:
    kind: sampled_against_exact
    title: "Figure 1, continued: running time at m = k / 2"
    note: >-
      The paper has no such panel. `--tolerance` takes the fastest way whose RMS error over the
      normalised entries is at most that much.
    k: [10, 12, 14, 16]
    m: [5, 6, 7, 8]
    tolerances: [0.001, 0.01]
    data:
      Ding-Dubchak: {input: [ding-dubchak/train.fasta, ding-dubchak/test.fasta]}
      SCOP, 1,000 records: {input: [scop-1.59/scop159.fasta.gz], records: 1000}

  table-2:
    kind: estimator_errors
    title: "Table 2: the estimator's error"
    note: >-
      Over all entries of the normalised matrix off its diagonal, with 300 samples a level and
      σ = 0.5. The sequences are the paper's. For m > 2 it used three 50 × 50 blocks. The error is 0
      where no level has more than 300 position sets, since all are then counted.
    rows:                           # published: RMSE, MAE
      - {experiment: music, kernel: k=10 m=2, published: ["0", "0"]}
      - {experiment: music, kernel: k=12 m=2, published: ["0", "0"]}
      - {experiment: music, kernel: k=14 m=2, published: ["2.0e-08", "0"]}
      - {experiment: music, kernel: k=16 m=2, published: ["1.3e-08", "0"]}
      - {experiment: music, kernel: k=12 m=6, published: ["1.97e-05", "8.5e-07"]}
      - {experiment: scop, kernel: k=10 m=2, published: ["1.3e-06", "9.0e-08"]}
      - {experiment: scop, kernel: k=12 m=2, published: ["1.4e-06", "1.0e-08"]}
      - {experiment: scop, kernel: k=14 m=2, published: ["2.9e-06", "1.3e-08"]}
      - {experiment: scop, kernel: k=16 m=2, published: ["2.9e-06", "1.0e-08"]}
      - {experiment: scop, kernel: k=12 m=6, published: ["2.4e-04", "1.8e-05"]}

  table-3-ding-dubchak:
    kind: score_table
    title: "Table 3: Ding-Dubchak accuracy"
    note: >-
      The paper's 694 proteins, in 10 folds of our own. 49 sequences occur twice, and a copy in the
      training set gives the other away, so the last column keeps one of each.
    experiment: ding-dubchak
    evaluation: all
    spread: true
    columns:
      - {title: exact, template: &exact "mismatch {}", metric: accuracy}
      - {title: paper}
      - {title: sampled, template: &sampled "approx-mismatch {} method=sample", metric: accuracy}
      - {title: paper}
      - {title: "exact, 645 distinct", template: *exact, metric: accuracy, evaluation: distinct}
    rows:
      - {kernel: k=8 m=2, published: ["34.01", "31.65"]}
      - {kernel: k=10 m=2, published: ["28.1", "26.9"]}
      - {kernel: k=12 m=2, published: ["27.23", "26.66"]}
      - {kernel: k=14 m=2, published: ["25.5", "25.5"]}
      - {kernel: k=16 m=2, published: ["25.94", "25.03"]}
      - {kernel: k=10 m=5, published: ["45.1", "43.80"]}
      - {kernel: k=10 m=7, published: ["58.21", "57.20"]}
      - {kernel: k=12 m=8, published: ["58.21", "57.83"]}

  table-3-scop: &scop
    kind: score_table
    title: "Table 3: SCOP remote homology"
    note: >-
      **Not the paper's tasks, so no match is claimed.** Ours are means over 83 tasks derived from
      the same sequences; the paper's are over 54. Only the trends can be compared.
    experiment: scop
    columns:
      - {title: exact ROC, template: *exact, metric: roc}
      - {title: paper}
      - {title: exact ROC50, template: *exact, metric: roc50}
      - {title: paper}
      - {title: sampled ROC, template: *sampled, metric: roc}
      - {title: paper}
      - {title: sampled ROC50, template: *sampled, metric: roc50}
      - {title: paper}
    rows:
      - {kernel: k=8 m=2, published: ["88.09", "38.71", "88.05", "38.60"]}
      - {kernel: k=10 m=2, published: ["81.65", "28.18", "80.56", "26.72"]}
      - {kernel: k=12 m=2, published: ["71.31", "23.27", "66.93", "11.04"]}
      - {kernel: k=14 m=2, published: ["67.91", "7.78", "63.67", "6.66"]}
      - {kernel: k=16 m=2, published: ["64.45", "6.89", "61.64", "5.76"]}
      - {kernel: k=10 m=5, published: ["91.60", "53.77", "91.67", "54.1"]}
      - {kernel: k=10 m=7, published: ["90.27", "48.18", "90.30", "48.44"]}
      - {kernel: k=12 m=8, published: ["91.44", "50.54", "90.97", "52.08"]}

  table-3-scop-153:
    <<: *scop
    title: "Table 3 on the published tasks of SCOP 1.53"
    note: >-
      **Again not the paper's tasks.** These are Liao and Noble's 54, on 4,352 other sequences.
    experiment: scop-1.53

  table-4:
    kind: score_table
    title: "Table 4: music genre error"
    note: >-
      The authors' own sequences, in 5 folds of our own.
    experiment: music
    spread: true
    columns:
      - {title: exact, template: *exact, metric: error}
      - {title: paper}
      - {title: sampled, template: *sampled, metric: error}
      - {title: paper}
    rows:
      - {kernel: k=10 m=2, published: [61.30 ± 3.3, 61.30 ± 3.3]}
      - {kernel: k=14 m=2, published: [71.70 ± 3.0, 71.70 ± 3.0]}
      - {kernel: k=16 m=2, published: [73.90 ± 1.9, 73.90 ± 1.9]}
      - {kernel: k=10 m=7, published: [37.00 ± 3.5, 37.00 ± 3.5]}
      - {kernel: k=12 m=6, published: [54.20 ± 2.7, 54.13 ± 2.9]}
      - {kernel: k=12 m=8, published: [43.70 ± 3.2, 44.20 ± 3.2]}
