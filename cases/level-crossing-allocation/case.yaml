format: 2
id: level-crossing-allocation
title: Level crossing, supplier's allocation
version: "1.0"
description: >
  The supplier's side, which builds on the authority's case.
  Reworks Chang and Lee, *A Case Study for Safety Analysis*.
conclusion: >
  With the severity that Chang and Lee assume, the crossing may fail to warn at a rate of at most
  [[THR_rules]], as long as the application rules are followed. That is stricter than the
  authority's [[authority:THR_rules]], and calls for SIL [[SIL]].
  The illustrative design reaches [[crossing.rate]], and every part keeps its budget.
quoted_digits: 3
pages: [system.md, risk.md, design.md, hazards.md, conclusion.md]

related:
  level-crossing:
    version: "1.0"
    alias: authority
    set: {N: N, D: D, E: E, HR_design: crossing.rate}
    rules:
      SAR-1:
        carried_forward: SAR-1
        justification: Only the maintainer can keep it. The stricter THR makes it tighter.
      SAR-2:
        fulfilled: M-2
        justification: The supplier surveys each site before it delivers.

parameters:
  TIR:
    value: 1e-6/year
    description: Tolerable individual risk
    source: Chang and Lee, section 3.4; a tenth of Railtrack's benchmark
  N: {value: 1000/year, description: Crossings by one commuter, assumption: A-1}
  D: {value: 10 h, description: Time until a dangerous failure is negated, assumption: A-2}
  E: {value: 0 h, description: Time spent on the crossing, source: Negligible beside D}
  T_test:
    value: 30 d
    description: Longest time for which a failure of the monitoring stays hidden
    assumption: A-3
  k:
    value: 0.1
    description: Fraction of the controller's undetected failures that are on the wrong side
    source: Chang and Lee, section 3.9.2
  λ_control: {value: 8e-8/h, description: Undetected failure of the controller, source: Illustrative}
  λ_counter:
    value: 4e-8/h
    description: One axle counter counts a train out too early
    source: Illustrative
  β_counter:
    value: 2 %
    description: Share of those failures that strike both axle counters at once
    assumption: A-5
  λ_monitor: {value: 1e-6/h, description: Distant signal stuck at clear, source: Illustrative}
  λ_unit: {value: 4e-7/h, description: Failure of one unit that protects the road, source: Illustrative}

tables:
  failures:
    description: >
      The crossing's hazard, split by how long it lasts. The share is each kind's part of the
      hazard rate.
    source: Illustrative; the paper treats one hazard
    rows:
      - {name: Reported at once, share: 0.8, D: 2 h}
      - {name: Found by inspection, share: 0.2, D: 2 d}
