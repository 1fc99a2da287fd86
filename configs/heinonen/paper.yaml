# Read by `make reproduce-heinonen`. Published figures are in per cent, as the paper prints them.
title: Heinonen, Välimäki, Mäkinen and Rousu (2012)
datasets: [enzyme-reactions]
experiments: [enzymes]
sections:
  table-1:
    kind: path_index
    title: "Table 1: the path index"
    note: >-
      **Other reactions and another machine, so no match is claimed.** Ours are EnzymeMap reactions
      in one direction; the paper's are from KEGG, in both. Our times are whole commands on one
      thread, and the first includes parsing the reactions.
    input: enzyme-reactions/enzymemap-ec.tsv.gz
    max_length: 50
    published:
      graphs: 17,430
      path trees (atoms): 746,438
      tree nodes (paths): 279 million
      greatest depth: "50"
      distinct paths: 21 million
      "index: time": 1.1 hours
      "index: peak memory": 4.4 GB
      "index: size": 1.1 GB
      "frequencies and matrix: time": 176 s + 718 s

  table-2:
    kind: score_table
    title: "Table 2: error on the three-level EC number"
    note: >-
      **Other data, so no match is claimed.** We have 6,016 EnzymeMap reactions in 149 classes; the
      paper has 7,783 KEGG reactions in 201 classes, in a tree of 270 nodes. Our MMCRF has C = 1,
      fixed beforehand, where the paper tries 1 to 10,000. The one-against-rest SVM chooses C from
      10 and 100, so the two learners are not tuned alike. All use 5 folds and normalised quadratic
      kernels that take the better direction of a reaction.
    experiment: enzymes
    evaluation: mmcrf
    columns:
      - {title: "MMCRF: training error", metric: training_error}
      - {title: paper}
      - {title: test error, metric: error, spread: true}
      - {title: paper}
      - {title: "accuracy, level 1", metric: accuracy_level1}
      - {title: "level 2", metric: accuracy_level2}
      - {title: "SVM: training error", metric: training_error, evaluation: svm}
      - {title: test error, metric: error, spread: true, evaluation: svm}
    rows:
      - {label: "walks, 15", kernel: &walks walk direction=max degree=2, published: ["52.9", "61.1"]}
      - {label: reaction walks (RGK), kernel: &rgk reaction-walk degree=2, published: ["27.8", "35.0"]}
      - label: shortest paths
        kernel: &shortest shortest-path direction=max degree=2
        published: ["21.5", "36.4"]
      - label: core paths, 50
        kernel: path direction=max max_length=50 core=true degree=2
        published: ["14.9", "28.9"]
      - label: core paths, indicator, 50
        kernel: path direction=max max_length=50 core=true indicator=true degree=2
        published: ["14.5", "27.8"]
      - label: all paths, 50
        kernel: path direction=max max_length=50 degree=2
        published: ["19.6", "34.2"]
      - label: all paths, indicator, 50
        kernel: path direction=max max_length=50 indicator=true degree=2
        published: ["9.1", "25.6"]
      - label: core paths, 15
        kernel: path direction=max core=true degree=2
        published: ["15.0", "28.3"]
      - label: core paths, indicator, 15
        kernel: &core path direction=max core=true indicator=true degree=2
        published: ["14.7", "27.3"]
      - label: all paths, 15
        kernel: path direction=max degree=2
        published: ["20.0", "33.7"]
      - label: all paths, indicator, 15
        kernel: &all path direction=max indicator=true degree=2
        published: ["9.2", "24.3"]

  figure-4:
    kind: main_class_errors
    title: "Figure 4: error on the main EC class"
    note: >-
      The first level of the SVM's predictions above, so again no match is claimed. The paper finds
      oxidoreductases hardest and ligases easiest, and RGK level with the path kernels.
    experiment: enzymes
    evaluation: svm
    classes:
      {1: oxidoreductases, 2: transferases, 3: hydrolases, 4: lyases, 5: isomerases, 6: ligases}
    kernels:
      walks: *walks
      reaction walks (RGK): *rgk
      shortest paths: *shortest
      core paths, indicator: *core
      all paths, indicator: *all
