# `make docs` builds the manual in build/site. Each warning is an error.
site_name: hcp
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages open from a folder, with no server
hooks:
  - scripts/manual/repository_links.py
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /files/
theme:
  name: material
  font: false  # the default fonts would be fetched from another site
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey}
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
nav:
  - Start:
      - Overview: index.md
      - installing.md
      - Tutorial: tutorial.md
      - A notebook: files/examples/notebook.ipynb.md
  - Guides:
      - guides/solving.md
      - guides/constraints.md
      - guides/checking.md
      - guides/didp.md
      - guides/pictures.md
      - guides/training.md
      - guides/tuning.md
      - guides/benchmarking.md
      - guides/reports.md
      - guides/parallel.md
      - guides/clusters.md
  - Reference:
      - reference/models.md
      - reference/python.md
      - reference/search.md
      - reference/auto.md
      - reference/policies.md
      - reference/formats.md
      - reference/baselines.md
      - glossary.md
  - Problems:
      - Gallery: problems/README.md
      - Tours:
          - problems/tsptw.md
          - problems/tsptw-method.md
          - problems/large-tours.md
      - Routing:
          - problems/cvrp.md
          - problems/optw.md
          - problems/sop.md
          - problems/mpdtsp.md
          - problems/walks.md
      - Packing and choosing:
          - problems/binpacking.md
          - problems/salbp1.md
          - problems/mdkp.md
          - problems/portfolio.md
      - Scheduling:
          - problems/tardiness.md
          - problems/talent.md
          - problems/mosp.md
          - problems/graphclear.md
  - The project:
      - results.md
      - reference/architecture.md
      - files/CONTRIBUTING.md
