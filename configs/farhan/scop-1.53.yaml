name: Farhan et al. (2017), Table 3, on SCOP 1.53
description: Remote homology with the exact and the sampled mismatch kernel, on published tasks.
output: ../../results/farhan/scop-1.53
datasets:
  scop: ${SKCLI_DATA:-../../data}/scop-1.53/scop.1.53.1e-25.fasta.gz
evaluate:
  tasks: ${SKCLI_DATA:-../../data}/scop-1.53/splits.tsv.gz
  C: 10
plots: false
kernels:
  - &exact {algo: mismatch, k: [8, 10, 12, 14, 16], m: 2, dtype: float32}
  - {<<: *exact, k: 10, m: [5, 7]}
  - {<<: *exact, k: 12, m: 8}
  - &sampled {<<: *exact, algo: approx-mismatch, method: sample}
  - {<<: *sampled, k: 10, m: [5, 7]}
  - {<<: *sampled, k: 12, m: 8}
