# Set the repository variable SAFETYCASE_SOURCE to where pip finds safetycase:
# the path of a wheel, or git+https://… with a tag.
name: Safety case
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "${SAFETYCASE_SOURCE:?set this repository variable}"
        env:
          SAFETYCASE_SOURCE: ${{ vars.SAFETYCASE_SOURCE }}
      - run: safetycase check --strict --format github
      - run: safetycase verify
      - run: safetycase build --strict
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: site
