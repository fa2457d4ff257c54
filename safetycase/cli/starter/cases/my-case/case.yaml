# yaml-language-server: $schema=../../safetycase.schema.json
format: 2
id: my-case
title: My safety case
version: "0.1"
# With `document`, the sections are numbered. It also takes `organisation` and `logo`.
document: {number: SC-0001, classification: Internal}
# authors: [Your name]
# approvals:
#   - {role: Safety manager, name: Their name, date: 2030-12-31}
description: A starting point. Its figures, test and comment are placeholders for your own.
conclusion: >
  The hazard [[H-1]] is tolerable up to [[THR_rules]], and the design reaches [[HR_design]],
  provided that the application rules are followed.

references:
  EN 50129: Railway applications – Safety related electronic systems for signalling

glossary:
  SIL: Safety integrity level
  THR: Tolerable hazard rate

parameters:
  TIR: {value: 1e-6/year, description: Tolerable individual risk, source: Placeholder for the authority's target}
  N: {value: 1000/year, description: Uses by one person, assumption: A-1}
  D: {value: 10 h, description: Time until a dangerous failure is negated, assumption: A-2}
  HR_design: {value: 4e-8/h, description: Hazard rate of the design, source: Placeholder for the supplier's analysis}

tables:
  accidents:
    description: The probability C of each accident, given the hazard, and the probability F that it is fatal.
    source: Placeholder for the consequence analysis
    rows:
      - {name: Collision, C: 0.007, F: 0.2}
      - {name: Evasion into an obstacle, C: 0.003, F: 0.05}

hazards:
  H-1:
    title: The system does not warn of a train
    causes: The train is not detected
    consequences: Collision with a road user
    status: controlled
    owner: Infrastructure manager
    principle: explicit-risk
    thr: THR_rules
    rate: HR_design

requirements:
  SR-1: {title: Warn at least 20 s before a train arrives, hazards: H-1}

test_runs:
  bench: {title: Placeholder for your tests, file: evidence/tests.xml}

assumptions:
  A-1:
    title: The most exposed person is a commuter
    justification: Replace this with the traffic count, as evidence.
  A-2:
    title: A dangerous failure is negated quickly

rules:
  SAR-1:
    title: Negate dangerous failures in time
    description: After a dangerous failure, repair the system or take it out of use.
    receiver: Maintainer
    assumptions: [A-2]
    requires: D <= 12 h
    verification: Maintenance records

arguments:
  safety:
    title: Why the system is safe enough
    elements:
      G1: {text: The system is acceptably safe, supportedBy: [S1, G2]}
      S1: {text: Argue over each hazard, for_each: hazards}
      G2: {text: The system meets its requirements, supportedBy: Sn1}
      Sn1: {text: Test results, shows: SR-1}

comments:
  C-1:
    title: What makes sure that a failure is negated in time?
    about: A-2
    by: Placeholder for the assessor
    category: question
    response: "[[SAR-1]] hands that duty to the maintainer."
    status: closed
