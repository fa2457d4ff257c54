hazards:
  H-1:
    title: A derailment is not detected
    description: A derailed axle runs on and damages the track as far as the next junction.
    status: controlled
    owner: Infrastructure manager
    principle: explicit-risk
    thr: wayside.per_device
    rate: HR_detector

functions:
  F-1: {title: Detect a derailed axle, hazards: H-1, subsystem: Detector}

assumptions:
  A-1: The line carries mixed traffic of average density
  A-2:
    title: The harm is damage to the track
    justification: >
      The paper leaves out a collision with a train on the next track, because BP-Risk assesses
      typical accidents and not the worst. A real case needs a hazard of its own for it.
  A-3: The detectors are evenly spaced, and fail independently
  A-4: Drivers report damaged track

rules:
  SAR-1:
    title: Keep the detectors apart
    description: More detectors share the same tolerable rate, so closer spacing lowers each THR.
    receiver: Infrastructure manager
    assumptions: A-3
    requires: spacing >= 1 km/detector
    verification: Layout plan
  SAR-2:
    title: Use the detector only on lines like the one assessed
    description: Assess it anew for another track standard, traffic density or speed.
    receiver: Infrastructure manager
    assumptions: A-1
    verification: Line data before installation
  SAR-3:
    title: Have drivers report damaged track
    receiver: Railway undertaking
    assumptions: A-4
    verification: Rule book
