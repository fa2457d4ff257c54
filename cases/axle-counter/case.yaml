format: 2
id: axle-counter
title: Axle counter (illustrative)
version: "1.0"
description: >
  A whole case in EN 50129's six parts, from hazards through requirements and tests to the
  argument. The product is imaginary, and all figures and records are illustrative.
conclusion: >
  In this illustration, random failures may show an occupied section as clear at a rate of at most
  [[THR_rules]], which calls for SIL [[SIL]]. The design reaches [[false_clear.rate]], and stays
  within the limit while the application conditions are met.
quoted_digits: 3
pages:
  - 1-system-definition.md
  - 2-quality-management.md
  - 3-safety-management.md
  - 4-technical-safety.md
  - 5-related-cases.md
  - 6-conclusion.md

document: {number: AC-SC-001, organisation: Example supplier, logo: logo.svg, classification: Public}
references:
  EN 50129: Railway applications – Safety related electronic systems for signalling
  CSM-RA:
    title: Common safety method for risk evaluation and assessment
    number: Regulation (EU) 402/2013
glossary:
  false clear: An occupied section that is reported as clear
  FMEA: Failure modes and effects analysis
  SIL: Safety integrity level
  THR: Tolerable hazard rate

comments: {file: comments.csv}

parameters:
  TIR: {value: 1e-6/year, description: Tolerable individual risk from signalling, source: Illustrative}
  share: {value: 10 %, description: Part of that risk given to train detection, source: Illustrative}
  N: {value: 500/year, description: Journeys of one commuter, assumption: A-1}
  n_sections: {value: 40, description: Sections passed on one journey, assumption: A-1}
  D: {value: 45 min, description: Time until a false clear is negated, assumption: A-2}
  T_pass: {value: 90 d, description: Longest time without a train at a counting head, assumption: A-3}
  f_corrupt: {value: 2/h, description: Corrupted telegrams on the links of one section, assumption: A-4}
  bits: {value: 32, description: Length of the safety code, assumption: A-5}
  T_self: {value: 1 h, description: Cycle of the evaluator's self-test, source: "Illustrative; tested under SR-6"}
  λ_sensor: {value: 1e-7/h, description: One wheel sensor goes blind unnoticed, assumption: A-6}
  λ_channel: {value: 4e-8/h, description: One evaluator channel fails towards clear, assumption: A-6}
  λ_reset: {value: 2e-10/h, description: The reset circuit acts without a command, assumption: A-6}
  β_sensor: {value: 1 %, description: Share of failures that strike both sensors of a head, assumption: A-7}
  β_channel: {value: 2 %, description: Share of failures that strike both channels, assumption: A-8}

tables:
  accidents:
    description: >
      The probability C of each accident when a train meets a false clear, and the probability F
      that it kills a given passenger.
    source: Illustrative
    rows:
      - {name: Collision with the undetected train, C: 0.05, F: 0.01}
      - {name: Derailment on points moved under the train, C: 0.02, F: 0.01}
