format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/start/how-it-works
      - file: book/trochoids/families
  - caption: "Chen: tooth differences"
    chapters:
      - file: book/chen/meshing
      - file: book/chen/contact
      - file: book/chen/differences
  - caption: "Litvin: curvature and singularities"
    chapters:
      - file: book/litvin/curvature
      - file: book/litvin/singularities
      - file: book/litvin/wankel
      - file: book/litvin/roots
  - caption: "Lai: tooth tips"
    chapters:
      - file: book/lai/cusp
      - file: book/lai/bezier
      - file: book/lai/rounding
  - caption: Clearance
    chapters:
      - file: book/clearance/flanks
      - file: book/clearance/gaps
      - file: book/clearance/load
      - file: book/clearance/relief
      - file: book/clearance/tolerances
  - caption: "The whole reducer: our own model"
    chapters:
      - file: book/reducer/play
      - file: book/reducer/forces
      - file: book/reducer/friction
      - file: book/reducer/twist
      - file: book/reducer/life
      - file: book/reducer/built
  - caption: Pumps
    chapters:
      - file: book/pumps/gerotor
  - caption: Make one
    chapters:
      - file: book/design/designer
      - file: book/design/your-drive
      - file: book/design/parts
      - file: book/design/datasheet
  - caption: Two stages
    chapters:
      - file: book/stages/rv
      - file: book/stages/compound
  - caption: Reference
    chapters:
      - file: book/ledger
      - file: book/notation
      - file: book/glossary
      - file: book/reference/installing
      - file: book/reference/design-file
      - file: book/reference/commands
      - file: book/reference/api
      - file: book/reference/limits
      - file: book/reference/benchmarks
      - file: book/reference/architecture
      - file: book/reference/contributing
      - file: book/bibliography
