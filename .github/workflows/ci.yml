name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends texlive-latex-recommended
      - run: bash .ci/run
      - run: ./reproduce.sh --test-slow
  bounds:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        include:
          - { kind: lowest, python: "3.11" }
          - { kind: newest, python: "3.14" }
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: PYTHON=python ./reproduce.sh --test-env ${{ matrix.kind }}
  conda:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v2
      - run: ./reproduce.sh --test-env conda
  laptops:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 25
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: macos-latest, python: "3.13", scripts: bin }
          - { system: windows-latest, python: "3.14", scripts: Scripts }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: PYTHON=python ./reproduce.sh --quick mmoea_cas
      - run: .venv/${{ matrix.scripts }}/python -m pip install -q -c requirements.txt pytest hypothesis
      - run: .venv/${{ matrix.scripts }}/python -m pytest tests/test_portability.py tests/core/optimize/test_minimize.py
