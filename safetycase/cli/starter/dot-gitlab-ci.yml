# Set the CI/CD variable SAFETYCASE_SOURCE to where pip finds safetycase:
# the path of a wheel, or git+https://… with a tag.
safetycase:
  image: python:3.11
  script:
    - pip install "${SAFETYCASE_SOURCE:?set this CI/CD variable}"
    - safetycase check --strict --format junit > report.xml
    - safetycase verify
    - safetycase build --strict --out public
  artifacts:
    when: always
    paths: [public]
    reports: {junit: report.xml}
pages:
  needs: [safetycase]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script: [test -f public/index.html]
  artifacts:
    paths: [public]
