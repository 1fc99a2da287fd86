site_name: skcli
site_description: Kernel (Gram) matrices of sequences, trees and graphs
use_directory_urls: false

nav:
  - Home: index.md
  - Start:
      - Tutorial: tutorial.md
      - Installing and running: commands.md
      - Choosing a kernel: choosing.md
      - From other tools: migrating.md
      - Glossary: glossary.md
  - How to:
      - Protein families: families.md
      - Peaks to variants: genomics.md
      - Molecules: molecules.md
      - Audio: audio.md
      - A cluster: clusters.md
  - Kernels:
      - Mismatch: mismatch.md
      - Estimates: sampling.md
      - gkm-svm: gkm-svm.md
      - Other k-mer kernels: kmer-kernels.md
      - Remote homology: proteins.md
      - Subsequences: subsequence.md
      - Substrings: substring.md
      - Trees: trees.md
      - Graphs: graphs.md
      - The path index: path-index.md
  - Data:
      - Inputs and labels: inputs.md
      - File formats: formats.md
      - The matrix file: matrix-file.md
      - Combining and extending: combining.md
      - Explicit features: features.md
      - Large sets: large-sets.md
  - Learning:
      - Evaluation: evaluate.md
      - Models: models.md
      - Labels in a tree: hierarchies.md
      - Experiments: experiments.md
      - Python: python.md
  - Reference:
      - Commands: reference/commands.md
      - Kernel parameters: reference/kernels.md
      - Python functions: reference/python.md
      - Limits and platforms: limits.md
  - About:
      - Performance: performance.md
      - The papers reproduced: reproduction.md
      - Datasets: data.md
      - Architecture: architecture.md

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight, toc.integrate]
  palette: {primary: teal}

extra_css: [theme/manual.css]
extra_javascript: [theme/search.js]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 2
            separate_signature: true
            show_root_heading: true
            show_source: false

hooks:
  - scripts/manual/formulas.py
  - scripts/manual/reference.py

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences: {preserve_tabs: true}

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
