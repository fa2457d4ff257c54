event_trees:
  accidents:
    title: From the hazard to accidents
    description: >
      C is the probability of each outcome when a motorist meets the hazard.
      F is the probability that it kills the motorist. The severity classes are our own.
    source: Braband and Griebel, their event tree and table 2
    assumption: A-4
    initiating_event: A motorist meets the unprotected crossing
    barriers:
      train:
        title: A train is near
        branches: {near: 0.1, away: 0.9}
      sight:
        title: The motorist notices it
        branches: {missed: 0.5, noticed: 0.5}
      evasion:
        title: The motorist evades
        branches: {fails: 0.2, succeeds: 0.8}
      impact:
        title: What the car hits
        branches: {train: 0.7, crossing: 0.3}
    outcomes:
      Car and train:
        {train: near, sight: missed, evasion: fails, impact: train, severity: critical, F: 0.2}
      Car and crossing:
        {train: near, sight: missed, evasion: fails, impact: crossing, severity: marginal, F: 0.05}
      Near miss: {train: near, sight: missed, evasion: succeeds, severity: none, F: 0}
      Timely stop: {train: near, sight: noticed, severity: none, F: 0}
      Safe passage: {train: away, severity: none, F: 0}
