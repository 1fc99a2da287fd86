name: Kuksa et al. (2008), Table 3
description: Remote homology on the 54 tasks of SCOP 1.53, with neighbours from Swiss-Prot.
output: ../../results/kuksa/scop
datasets:
  scop:
    input: ${SKCLI_DATA:-../../data}/scop-1.53/scop.1.53.1e-25.fasta.gz
    homologs:
      unlabeled: ${SKCLI_DATA:-../../data}/swissprot-op/sprot-op.fasta.xz
      sensitivity: 5.7
      max_hits: 300
evaluate:
  tasks: ${SKCLI_DATA:-../../data}/scop-1.53/splits.tsv.gz
  C: 10
plots: false
kernels:
  - {algo: mismatch, k: 5, m: [1, 2]}
  - {algo: mismatch, k: 7, m: 3}
  - &neighborhood {algo: mismatch, k: 5, m: 2, homologs: true, regions: true, max_identity: 0.7}
  - {<<: *neighborhood, k: 7, m: 3}
  - {algo: profile, k: 5, sigma: 7.5}
  - {algo: local-alignment, beta: 0.5, gap_open: 11, gap_extend: 1}
