# scripts/manual builds this. The pages keep their places in the repository, so their links also work on a git host.
site_name: FastMarchingLBR
docs_dir: static
site_dir: ../../build/manual
use_directory_urls: false
hooks: [hooks.py]
extra_css: [manual.css]

# No page fetches anything, so the site works from a disk.
theme:
  name: readthedocs
  highlightjs: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /source/

markdown_extensions:
  - toc: { permalink: true }
  - pymdownx.highlight: { noclasses: true }
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../../wrapping/python]
          options:
            allow_inspection: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_signature_annotations: true
            separate_signature: true
            inherited_members: true
            heading_level: 3
            filters: ["!^_"]

nav:
  - Overview: README.md
  - Start:
      - Tutorial: docs/tutorial.md
      - Upgrading from 0.1: docs/upgrading.md
  - Jobs:
      - Vessels in an image: docs/vessels.md
      - Centerlines of a shape: docs/centerlines.md
      - Measures: docs/measures.md
      - Distances and paths: docs/solver.md
  - Interfaces:
      - The command: docs/command.md
      - Python: docs/python.md
      - The napari plug-in: docs/napari.md
      - Building and C++: docs/building.md
      - Coming from ITK's filters: docs/migrating.md
  - Reference:
      - What is read: docs/files.md
      - What is written: docs/outputs.md
      - Limits: docs/limits.md
      - Python and C++ interfaces: docs/api.md
  - Inside:
      - The method: docs/method.md
      - Architecture: docs/architecture.md
      - The paper's tests: docs/paper.md
      - Speed and memory: docs/performance.md
      - Contributing: CONTRIBUTING.md
