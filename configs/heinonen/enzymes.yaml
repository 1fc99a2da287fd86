name: Heinonen et al. (2012), Table 2 and Figure 4
description: Predicting three-level EC numbers from reaction graphs, with an SVM and MMCRF.
output: ../../results/heinonen/enzymes
datasets:
  enzymes:
    input: ${SKCLI_DATA:-../../data}/enzyme-reactions/enzymemap-ec.tsv.gz
    label_column: ec3
evaluate:
  - {name: svm, folds: 5, C: [10, 100], inner_folds: 2}
  - {name: mmcrf, learner: mmcrf, folds: 5, C: 1}     # fixed beforehand: the paper's least C
plots: false
kernels:                            # normalised, quadratic and "max", as in the paper's Table 2
  - {algo: walk, max_length: 15, direction: max, degree: 2, dtype: float32}
  - {algo: reaction-walk, degree: 2, dtype: float32}
  - {algo: shortest-path, direction: max, degree: 2, dtype: float32}
  - algo: path
    max_length: [50, 15]
    core: [true, false]
    indicator: [false, true]
    direction: max
    degree: 2
    dtype: float32
