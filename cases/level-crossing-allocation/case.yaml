format: 1
id: level-crossing-allocation
title: Level crossing, supplier's allocation
version: "1.0"
description: >
  The supplier's side, which builds on the authority's case.
  Reworks Chang and Lee, *A Case Study for Safety Analysis*.
conclusion: >
  With the severity that Chang and Lee assume, the crossing may fail to warn at a rate of at most
  [[THR]]. That is stricter than the authority's [[authority:THR]], and calls for SIL [[SIL]].
pages: [system.md, risk.md, hazards.md, conclusion.md]

related:
  level-crossing:
    version: "1.0"
    alias: authority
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
  HR_design:
    value: 1.5e-8/h
    description: Hazard rate of the design
    source: Illustrative; the paper gives none

tables:
  accidents:
    description: >
      C is the probability that the accident follows when a commuter meets the hazard.
      F is the probability that it kills the commuter.
    source: Chang and Lee, table 2
    rows:
      - {name: Car and train, C: 0.007, F: 0.8}
      - {name: Car and crossing, C: 0.003, F: 0.05}
  failures:
    description: >
      The crossing's hazard, split by how long it lasts. The share is each kind's part of the
      hazard rate.
    source: Illustrative; the paper treats one hazard
    rows:
      - {name: Reported at once, share: 0.8, D: 2 h}
      - {name: Found by inspection, share: 0.2, D: 2 d}
