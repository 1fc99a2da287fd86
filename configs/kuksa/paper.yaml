# Read by `make reproduce-kuksa`. Published figures are in per cent, as the paper prints them.
title: Kuksa, Huang and Pavlovic (2008)
datasets: [ding-dubchak, scop-1.53, scop-1.59, swissprot-op, music-genre, dna-tfbs, reuters4]
experiments: [music, ding-dubchak, scop]
sections:
  figure-1:
    kind: trie_by_alphabet
    title: "Figure 1: the trie against sorting, by alphabet size"
    note: >-
      Two random strings of 100,000 symbols. The paper finds gains of several orders of magnitude,
      growing with the alphabet. At hollow points the trie was timed on prefixes and scaled by the
      number of windows; a line ends where one window takes the trie too long.
    length: 100000
    alphabets: [4, 16, 64, 256, 1024]
    kernels: [[5, 1], [5, 2]]
    trie_seconds: 1

  table-1:
    kind: trie_on_real_data
    title: "Table 1: the trie against sorting, on real data"
    note: >-
      **Not the paper's strings, so no match is claimed.** It reports gains from 100× to 1,000,000×
      for one pair, depending on the alphabet, and 128× for the SCOP matrix. Each pair here is
      drawn at random, and our time for it is mostly fixed set-up. A scaled time is that of
      prefixes, scaled by the number of windows.
    trie_seconds: 1
    data:
      DNA, a pair:
        {input: [dna-tfbs/CTCF.train.fasta], records: 2, kernels: &both [[5, 1], [5, 2]]}
      protein, a pair: {input: [scop-1.59/scop159.fasta.gz], records: 2, kernels: *both}
      music, a pair:
        {input: [music-genre/music.genre.txt.gz], alphabet: tokens, records: 2, kernels: *both}
      text, a pair: {input: [reuters4/test.tsv], alphabet: words, records: 2, kernels: *both}
      SCOP, 100 records:
        input: [scop-1.59/scop159.fasta.gz]
        records: 100
        kernels: [[5, 2]]
        published: 128× on all 7,329

  table-2:
    kind: score_table
    title: "Table 2: music genre error"
    note: The paper's sequences, in 5 folds of our own.
    experiment: music
    template: mismatch {}
    spread: true
    columns: [{title: error, metric: error}, {title: paper}]
    rows:
      - {kernel: k=5 m=1, published: [42.6 ± 6.34]}
      - {kernel: k=5 m=2, published: [35.6 ± 4.99]}

  table-3:
    kind: score_table
    title: "Table 3: SCOP remote homology"
    note: >-
      **Not the paper's tasks, so no match is claimed.** These are Liao and Noble's 54 on SCOP 1.53;
      the paper's are on SCOP 1.59, and its neighbours are whole hits. Ours are the aligned regions
      of MMseqs2's hits among 90,781 Swiss-Prot proteins, filtered at 70% identity; the same hits
      make the profiles. The figure for local alignment (Saigo et al. 2004) is on these tasks, but
      second-hand.
    experiment: scop
    spread: true
    columns: [{title: ROC, metric: roc}, {title: ROC50, metric: roc50}, {title: published ROC50}]
    rows:
      - {kernel: mismatch k=5 m=1, published: ["41.92"]}
      - {kernel: mismatch k=5 m=2}
      - {kernel: mismatch k=7 m=3, published: ["52.00"]}
      - label: mismatch k=5 m=2, neighbourhood
        kernel: mismatch k=5 m=2 regions=true max_identity=0.7 homologs=true
      - label: mismatch k=7 m=3, neighbourhood
        kernel: mismatch k=7 m=3 regions=true max_identity=0.7 homologs=true
        published: ["86.32"]
      - {label: profile k=5 sigma=7.5, kernel: profile, published: ["84.00"]}
      - {kernel: local-alignment, published: ["64.9"]}

  table-4:
    kind: score_table
    title: "Table 4: Ding-Dubchak fold recognition"
    note: >-
      The paper's proteins and its split, 311 to train and 383 to test. Neighbours are whole hits of
      MMseqs2 among 90,781 Swiss-Prot proteins; the paper has PSI-BLAST's among 101,602 of an older
      release, and profiles from the larger NR. The last column leaves out the 49 test sequences
      that are also in the training set.
      The paper's F1 is that of
      the mean precision and mean recall, which is higher than our mean of each class's F1.
    experiment: ding-dubchak
    template: mismatch {}
    evaluation: all
    columns:
      - {title: error, metric: error}
      - {title: paper}
      - {title: top-5 error, metric: top5_error}
      - {title: paper}
      - {title: balanced error, metric: balanced_error}
      - {title: paper}
      - {title: F1, metric: f1}
      - {title: paper}
      - {title: "error, distinct", metric: error, evaluation: distinct}
    rows:
      - {kernel: k=5 m=1, published: ["51.17", "22.72", "53.22", "61.68"]}
      - {kernel: k=5 m=2, published: ["42.30", "19.32", "44.89", "60.62"]}
      - {kernel: k=7 m=3, published: ["43.60", "19.06", "47.13", "65.09"]}
      - label: k=5 m=2, neighbourhood
        kernel: k=5 m=2 homologs=true
        published: ["27.42", "14.36", "24.98", "76.96"]
      - label: k=7 m=3, neighbourhood
        kernel: k=7 m=3 homologs=true
        published: ["26.11", "12.53", "25.01", "79.68"]
      - {label: profile k=5 sigma=7.5, template: "{}", kernel: profile, published: ["", "", "26.5"]}

  multiclass-schemes:
    kind: multiclass_schemes
    title: Why the plain rows of Table 4 are behind
    note: >-
      Error / balanced error. skcli takes the class whose SVM scores highest. With so few records
      in a class, the SVMs' scores are not on one scale. Calibrating each by Platt's sigmoid, fitted
      on 5 folds of the training set, closes the gap. The paper does not name its scheme. We tried
      about a dozen variants on this test set, so this is a diagnosis and not a result.
    experiment: ding-dubchak
    evaluation: all
    train_size: 311
    C: 10
    rows:
      - {kernel: k=5 m=1, published: 51.17 / 53.22}
      - {kernel: k=5 m=2, published: 42.30 / 44.89}
      - {kernel: k=7 m=3, published: 43.60 / 47.13}
