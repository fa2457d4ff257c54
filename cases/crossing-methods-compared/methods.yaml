assessments:
  by_priority:
    method: irpn
    title: IRPN of the new crossing
    hazards: H-1
    functions: F-1
    scores:
      E: {value: few people, because: As in the slides' example.}
      V: {value: high, because: "A regional line, as in the slides' example."}
      T: {value: grade crossing impact, because: As in the slides' example.}
      O: {value: 6, because: Illustrative. The slides give only O + D = 10.}
      D: {value: 4, because: Illustrative. The slides give only O + D = 10.}
    reference: {value: in_service, because: Illustrative. This crossing is taken as accepted.}

  in_service:
    method: irpn
    title: IRPN of a crossing in service
    description: An illustrative reference, on the same kind of line.
    scores:
      E: {value: 1, because: Illustrative. The same road traffic.}
      V: {value: 5, because: Illustrative. The same line.}
      T: {value: 1, because: Illustrative. The same accident.}
      O: {value: 7, because: Illustrative. Its older equipment fails more often.}
      D: {value: 4, because: Illustrative. It is monitored in the same way.}

  by_matrix:
    method: rsm
    title: Risk Score Matrix of the crossing
    hazards: H-1
    functions: F-1
    fwi: {value: 1, because: Illustrative. A typical bad outcome is the death of one motorist.}
    barriers:
      lookout:
        title: The motorist notices the train
        type: human
        value: sometimes
        because: Illustrative. The approach can be seen from the road.
        assumption: A-3
      few_trains:
        title: Mostly no train is near
        type: demand
        value: occasional
        because: Illustrative. The paper's event tree has a train near in one case of ten.
        assumption: A-4
    dependence:
      value: 1
      because: Illustrative. Where trains are few, motorists look out less.

calibrations:
  rsm.human:
    by: Illustrative, made for this example and not for use
    rows:
      - {value: 0, label: hardly ever, description: No credit}
      - {value: 1, label: sometimes, description: Prevents about two accidents of three}
      - {value: 2, label: mostly, description: Prevents about nine of ten}
  rsm.demand:
    by: Illustrative, made for this example and not for use
    rows:
      - {value: 0, label: continuous, description: No credit}
      - {value: 1, label: frequent, description: Needed in about one case of three}
      - {value: 2, label: occasional, description: Needed in about one case of ten}

risk_matrices:
  risks:
    title: Risk matrix of the hazard log
    description: The ratings are illustrative.
    ratings:
      H-1:
        before: {frequency: probable, severity: critical}
        after: {frequency: improbable, severity: critical}
        because: Illustrative. The distant signal holds the train while the road signals are dark.
      H-2:
        before: {frequency: occasional, severity: marginal}
        after: {frequency: rare, severity: marginal}
        because: Illustrative. An alarm brings staff before motorists lose patience.

fmeas:
  failure_modes:
    title: FMEA of the crossing
    description: The modes and their scores are illustrative.
    ranking: irpn
    limit: in_service.irpn
    modes:
      FM-1:
        title: Train not detected
        functions: F-1
        effect: No warning
        hazards: H-1
        measures: M-1
        S: by_priority.S
        O: 6
        D: 4
      FM-2:
        title: Road signals dark
        functions: F-1
        effect: No warning
        hazards: H-1
        measures: M-1
        S: by_priority.S
        O: 7
        D: 1
      FM-3:
        title: Clearance not detected
        functions: F-2
        effect: Needless warning
        hazards: H-2
        measures: M-2
        S: 4
        O: 9
        D: 1
