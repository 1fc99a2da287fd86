# Never run: we have no copy of the data. Unpack music.artist20.zip and music.ismir2004.zip, from
# Datasets/ of mufarhan/sequence_class_NIPS_2017 at commit 6f643a1, into the two folders below.
# The patterns assume that they are laid out as music.genre.zip is. The folds are our own.
name: Farhan et al. (2017), Tables 2 and 4, Artist20 and ISMIR
description: Artist and genre recognition with the exact and the sampled mismatch kernel.
output: ../../results/farhan/artist20-ismir
datasets:
  artist20:
    input: ${SKCLI_DATA:-../../data}/music-artist20/*.txt
    labels: ${SKCLI_DATA:-../../data}/music-artist20/*.lab
    alphabet: tokens
    evaluate: {folds: 6, C: 10}
  ismir:
    input: ${SKCLI_DATA:-../../data}/music-ismir2004/*.txt
    labels: ${SKCLI_DATA:-../../data}/music-ismir2004/*.lab
    alphabet: tokens
evaluate: {folds: 5, C: 10}
plots: false
kernels:
  - &exact {algo: mismatch, k: [10, 12, 14, 16], m: 2}
  - {<<: *exact, k: 10, m: 7}
  - {<<: *exact, k: 12, m: [6, 8]}
  - &sampled {<<: *exact, algo: approx-mismatch, method: sample}
  - {<<: *sampled, k: 10, m: 7}
  - {<<: *sampled, k: 12, m: [6, 8]}
