format: 2
id: crossing-methods-compared
title: One crossing, three methods
version: "1.0"
description: >
  Individual risk, IRPN and the Risk Score Matrix side by side, with a risk matrix and an FMEA.
  Reworks Braband and Griebel's paper and slides.
conclusion: >
  At the paper's figures, individual risk allows [[THR_individual]], and the Risk Score Matrix
  [[by_matrix.thr]]. The case takes the stricter; [[H-1]] shows what is left of it within the rules.
  How close they come depends on illustrative scores, and validates neither.
quoted_digits: 3
pages: [comparison.md, individual-risk.md, conclusion.md]

parameters:
  TIR:
    value: 1e-6/year
    description: Tolerable individual risk
    source: Braband and Griebel, section 2.6
  N: {value: 1000/year, description: Crossings by one motorist, assumption: A-1}
  D: {value: 10 h, description: Time until a dangerous failure is negated, assumption: A-2}
  HR_design: {value: 4e-8/h, description: Hazard rate of the design, source: Illustrative}
