format: jb-book
root: chapters/intro
parts:
  - caption: Five papers
    chapters:
      - file: chapters/01-laysan/index
        sections:
          - file: chapters/01-laysan/1-leslie
          - file: chapters/01-laysan/2-residuals
          - file: chapters/01-laysan/3-intervals
          - file: chapters/01-laysan/4-assumptions
          - file: chapters/01-laysan/5-island-chain
          - file: chapters/01-laysan/exercises
  - caption: Appendices
    chapters:
      - file: chapters/appendix/scorecard
      - file: chapters/appendix/data
      - file: chapters/appendix/library
      - file: chapters/appendix/references
