format: 2
id: level-crossing
title: Automatic level crossing
version: "1.0"
description: >
  The railway authority's risk analysis, from a risk target to THR and SIL.
  Reworks Braband and Griebel, *Advances in risk analysis in railway signalling*.
conclusion: >
  A road user's risk stays within the target if the crossing fails to warn at a rate of at most
  [[THR_rules]], which calls for SIL [[H-1.sil]]. The illustrative design reaches [[HR_design]].
  This holds only while the application rules are followed. The paper's usage and repair time
  would allow [[THR]], but the rules permit more of both.
quoted_digits: 3
pages: [system.md, risk.md, uncertainty.md, hazards.md, conclusion.md]

parameters:
  R_benchmark:
    value: 1e-5/year
    description: Risk of death that a regular user of a crossing may bear
    source: Railtrack's safety plan for 1997/98, as cited by Braband and Griebel
  safety_factor:
    value: 10
    description: From the benchmark down to a broadly acceptable risk
    source: Braband and Griebel, section 2.6
  N:
    value: 1000/year
    description: Crossings by one motorist
    assumption: A-1
    distribution: {type: uniform, min: 800/year, max: 1200/year, source: Illustrative}
  D:
    value: 10 h
    description: Time until a dangerous failure is negated
    assumption: A-2
    distribution: {type: triangular, min: 4 h, mode: 10 h, max: 12 h, source: Illustrative}
  E: {value: 0 h, description: Time spent on the crossing, assumption: A-3}
  HR_design:
    value: 4e-8/h
    description: Hazard rate of the design
    source: Illustrative; the paper gives none
    distribution: {type: lognormal, median: 4e-8/h, error_factor: 2, source: Illustrative}
