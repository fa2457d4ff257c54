format: 2
id: derailment-detector
title: Wayside derailment detector
version: "1.0"
description: >
  BP-Risk, and the conversion of its THR from a train to one detector. Reworks Bepperling and
  Schöbel, *Estimation of safety requirements for wayside derailment detectors*.
conclusion: >
  With a detector at every signal, each may fail at a rate of at most [[wayside.per_device]],
  which calls for SIL [[SIL]]. The illustrative design reaches [[HR_detector]]. This is a first
  estimate for material damage only, and two of its scores lie outside the method's calibration.
units: [train, detector]
quoted_digits: 3
pages: [risk.md, paper.md, conclusion.md]

parameters:
  spacing:
    value: 2.5 km/detector
    description: Distance between detectors, with one at every signal
    assumption: A-3
  spacing_junctions:
    value: 7.5 km/detector
    description: Distance between detectors, with one at every junction
    source: Bepperling and Schöbel, section 2
  u_printed:
    value: 0.023 train/km
    description: Conversion factor as printed
    source: Bepperling and Schöbel, table 7
  HR_detector:
    value: 2e-6/h/detector
    description: Hazard rate of the design
    source: Illustrative; the paper gives none

assessments:
  derailment:
    method: bp-risk
    title: BP-Risk of derailment detection
    per: train
    hazards: H-1
    functions: F-1
    scores:
      B: {value: regular, because: The line carries mixed traffic., assumption: A-1}
      M:
        value: seldom possible
        because: Only the driver of an oncoming train might notice the damage.
        assumption: A-4
      T: {value: 0, because: The paper sees no part for the train's mass in this accident.}
      V: {value: high, because: Freight trains run at about 100 km/h., assumption: A-1}
      A: {value: 0, because: Only damage to the track is considered., assumption: A-2}

conversions:
  wayside:
    title: From a train to one detector
    thr: derailment.thr
    track:
      value: short distance 90
      because: The paper lets this standard stand for a mixed line.
      assumption: A-1
    spacing: {value: spacing, because: One detector stands at every signal.}
