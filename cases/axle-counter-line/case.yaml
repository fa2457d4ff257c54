format: 2
id: axle-counter-line
title: Axle counters on one line (illustrative)
version: "1.0"
description: >
  A specific application: the axle counter's case, run again for each of twenty sections.
  The line is imaginary, and all figures and records are illustrative.
conclusion: >
  In this illustration, all sections meet the product's application conditions, the harbour branch
  only with [[M-2]]. The worst section reports a false clear at a rate of [[H-1.rate]], against a
  THR of [[H-1.thr]].
pages: [sites.md, conclusion.md]

related:
  axle-counter:
    version: "1.0"
    alias: product
    set:
      N: N
      n_sections: count(sites)
      D: sites.negation
      T_pass: T_exercise
      f_corrupt: sites.corrupted
    rules:
      SRAC-3: {fulfilled: [M-1, M-2]}
      SRAC-5: {carried_forward: SAR-1}
      SRAC-6: {fulfilled: EV-1}
      SRAC-7: {fulfilled: EV-2}
      SRAC-8: {carried_forward: SAR-2}

parameters:
  N: {value: 320/year, description: Journeys of one commuter over the whole line, assumption: A-1}

tables:
  sites:
    file: sites.csv
    description: >
      For each section: the time until a false clear is negated, the longest gap between trains,
      the interval of the test wheel, and the rate of corrupted telegrams.
    source: Illustrative; the survey [[EV-1]]
    assumption: A-2
    columns: {name: Name, negation: Negation, gap: Longest gap, test_wheel: Test wheel, corrupted: Corrupted}

hazards:
  H-1:
    title: An occupied section is reported clear
    description: The product's hazard [[product:H-1]], in the worst section of this line.
    origin: The product's case
    status: controlled
    owner: Application designer
    principle: explicit-risk
    thr: product:THR_rules
    rate: max(product:false_clear.rate)

measures:
  M-1:
    title: Pass a test wheel over every head at the yearly inspection
    hazards: H-1
    evidence: EV-3
    status: implemented
  M-2:
    title: Pass a test wheel over the heads of the harbour branch every quarter
    description: The branch sees trains only in the season, which is too seldom for [[product:SRAC-3]].
    hazards: H-1
    evidence: EV-3
    status: implemented

assumptions:
  A-1: {title: The most exposed person commutes over the whole line, evidence: EV-1}
  A-2: {title: Traffic and links stay as surveyed, evidence: EV-1}

rules:
  SAR-1:
    title: Sweep a section after a reset
    description: Make sure that the section is empty, reset it, and send the first train through on sight.
    receiver: Infrastructure manager
    phase: Operation
    hazards: H-1
    verification: Operating rules and training records
  SAR-2:
    title: Protect vehicles that are set on the track
    description: Block the section before a vehicle is set on, and until it is known to have left.
    receiver: Infrastructure manager
    phase: Operation
    hazards: H-1
    verification: Operating rules
  SAR-3:
    title: Keep the table of sites true
    description: Check this case again when the timetable changes, or an error counter passes its figure.
    receiver: Maintainer
    phase: Maintenance
    assumptions: A-2
    verification: Yearly comparison with the timetable and the error counters

evidence:
  EV-1: {title: "Survey of traffic, climate, vehicles and links", reference: Illustrative; no such survey exists}
  EV-2: {title: Commissioning records of all heads, reference: Illustrative; no such records exist}
  EV-3: {title: Maintenance plan of the line, reference: Illustrative; no such plan exists}
