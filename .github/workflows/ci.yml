name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          # The newest Python and the oldest that is supported. .ci/run finds both on PATH.
          python-version: |
            3.x
            3.11
      - run: .ci/run
