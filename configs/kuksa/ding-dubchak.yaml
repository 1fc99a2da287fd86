name: Kuksa et al. (2008), Table 4
description: Fold recognition on Ding and Dubchak's own split, with neighbours from Swiss-Prot.
output: ../../results/kuksa/ding-dubchak
datasets:
  ding-dubchak:
    input:
      - ${SKCLI_DATA:-../../data}/ding-dubchak/train.fasta
      - ${SKCLI_DATA:-../../data}/ding-dubchak/test.fasta
    label_pattern: fold=(\d+)
    homologs: ${SKCLI_DATA:-../../data}/swissprot-op/sprot-op.fasta.xz
evaluate:
  - {name: all, train_size: 311, C: 10}
  - {name: distinct, train_size: 311, C: 10, drop_duplicates: true}
plots: false
kernels:
  - {algo: mismatch, k: 5, m: [1, 2]}
  - {algo: mismatch, k: 7, m: 3}
  - {algo: mismatch, k: 5, m: 2, homologs: true}
  - {algo: mismatch, k: 7, m: 3, homologs: true}
  - {algo: profile, k: 5, sigma: 7.5}
