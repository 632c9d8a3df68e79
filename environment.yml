# The dependencies are those of pyproject.toml, at the versions that CI tests.
name: cycloidlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[book]
