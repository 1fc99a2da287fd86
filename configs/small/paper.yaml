# One section of each kind, in seconds and with no download: `make reproduce-small`.
title: A small reproduction on synthetic data
datasets: []
data_folder: ../../examples
experiments: [proteins]
sections:
  scores:
    kind: score_table
    title: Exact against sampled
    note: Three folds.
    experiment: proteins
    evaluation: folds
    columns:
      - {title: accuracy, template: "mismatch {}", metric: accuracy, spread: true}
      - {title: by chance}
      - {title: sampled error, template: "approx-mismatch {} method=sample", metric: error}
    rows: [{kernel: k=12 m=3, published: ["25"]}]
  errors:
    kind: estimator_errors
    title: The estimator's error
    note: Off the diagonal.
    evaluation: folds
    rows: [{experiment: proteins, kernel: k=12 m=3}]
  thresholds:
    kind: tasks_above_threshold
    title: Tasks above a ROC50 threshold
    note: Three tasks.
    experiment: proteins
    evaluation: tasks
    kernels: {mismatch: mismatch k=12 m=3, substrings: substring min_length=4}
  classes:
    kind: main_class_errors
    title: Error in each family
    note: Two of the four.
    experiment: proteins
    evaluation: folds
    classes: {alpha: alpha, beta: beta}
    kernels: {substrings: substring min_length=4}
  schemes:
    kind: multiclass_schemes
    title: Ways to combine the SVMs
    note: The last ten records test.
    experiment: proteins
    evaluation: folds
    train_size: 50
    C: 10
    rows: [{kernel: k=12 m=3}]
  sampling-times:
    kind: sampled_against_exact
    title: Running time of sampling
    note: Four records.
    k: [6, 8]
    m: [2, 3]
    tolerances: [0.01]
    data: {proteins: &four {input: [proteins.fasta], records: 4, kernels: [[5, 1]]}}
  trie-by-alphabet:
    kind: trie_by_alphabet
    title: The trie by alphabet size
    note: Two random strings.
    length: 200
    alphabets: [4, 32]
    kernels: [[5, 1]]
    trie_seconds: 0.005
  trie-times:
    kind: trie_on_real_data
    title: The trie on proteins
    note: Four records.
    trie_seconds: 0.005
    data: {proteins: *four}
  subsequence-methods:
    kind: subsequence_methods
    title: The subsequence methods
    note: Two random strings.
    strings: 2
    p: 3
    alphabets: [4, 64]
    lengths: [32]
    trie_length: 32
    gaps: [1]
    fastest: [[3, 1]]
  subsequence-times:
    kind: subsequence_on_real_data
    title: The subsequence methods on proteins
    note: Four records.
    p: 3
    data: {proteins: *four}
  index:
    kind: path_index
    title: The path index
    note: A triangle and a chain.
    input: two-graphs.jsonl
    max_length: 2
