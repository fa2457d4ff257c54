# Set the CI/CD variable SAFETYCASE_SOURCE to where pip finds safetycase:
# the path of a wheel, or git+https://… with a tag.
safetycase:
  image: python:3.11
  script:
    - pip install "${SAFETYCASE_SOURCE:?set this CI/CD variable}"
    - safetycase check --strict
    - safetycase verify
    - safetycase build --strict
  artifacts:
    paths: [site]
