name: A small reproduction
description: Every kind of experiment of the five papers, on synthetic proteins.
output: ../../results/small/proteins
datasets:
  proteins:
    input: ../../examples/proteins.fasta
    label_pattern: family=(\w+)
evaluate:
  - {name: folds, folds: 3, C: 10}
  - {name: tasks, tasks: ../../examples/protein-tasks.tsv, C: 10}
plots: false
kernels:
  - {algo: mismatch, k: 12, m: 3}
  - {algo: approx-mismatch, k: 12, m: 3, method: sample}
  - {algo: substring, min_length: 4}
  - algo: spectrum
    k: 3
    unlabeled: ../../examples/unlabeled.fasta
    neighbors: ../../examples/hits.tsv
