site_name: safetycase
site_description: Railway safety cases whose figures are computed, checked and published
use_directory_urls: false

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.footer]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      toggle: {icon: material/weather-night, name: Switch to dark}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      toggle: {icon: material/weather-sunny, name: Switch to light}

markdown_extensions:
  - admonition
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  anchors: warn

plugins:
  - search
  - safetycase:
      title: Worked cases

nav:
  - Manual:
      - index.md
      - tutorial.md
      - trust.md
      - audit.md
      - Writing:
          - format.md
          - language.md
          - tables.md
          - units.md
          - plots.md
          - traces.md
          - hazard-record.md
          - rules.md
          - requirements.md
          - arguments.md
          - related.md
          - sites.md
          - files.md
          - spreadsheets.md
          - reqif.md
      - Methods:
          - methods/index.md
          - methods/event-trees.md
          - methods/fault-trees.md
          - methods/markov.md
          - methods/allocation.md
          - methods/open-psa.md
          - methods/bp-risk.md
          - methods/conversions.md
          - methods/irpn.md
          - methods/rsm.md
          - methods/risk-matrix.md
          - methods/fmea.md
          - methods/formulas.md
          - methods/uncertainty.md
          - methods/calibrations.md
      - Publishing:
          - document.md
          - languages.md
          - versions.md
          - comments.md
          - signatures.md
          - exports.md
          - publishing.md
      - Reference:
          - commands.md
          - api.md
          - findings.md
          - limits.md
          - performance.md
          - architecture.md
