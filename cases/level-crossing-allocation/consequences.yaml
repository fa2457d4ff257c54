event_trees:
  accidents:
    title: From the hazard to accidents
    description: >
      C is the probability of each outcome when a motorist meets the hazard.
      F is the probability that it kills the motorist. The severity classes are our own.
    source: The authority's branches, which give the C of Chang and Lee; F from their table 2
    initiating_event: A motorist meets the unprotected crossing
    barriers:
      train:
        title: A train is near
        branches:
          near: authority:accidents.train.near
          away: authority:accidents.train.away
      sight:
        title: The motorist notices it
        branches:
          missed: authority:accidents.sight.missed
          noticed: authority:accidents.sight.noticed
      evasion:
        title: The motorist evades
        branches:
          fails: authority:accidents.evasion.fails
          succeeds: authority:accidents.evasion.succeeds
      impact:
        title: What the car hits
        branches:
          train: authority:accidents.impact.train
          crossing: authority:accidents.impact.crossing
    outcomes:
      Car and train:
        {train: near, sight: missed, evasion: fails, impact: train, severity: critical, F: 0.8}
      Car and crossing:
        {train: near, sight: missed, evasion: fails, impact: crossing, severity: marginal, F: 0.05}
      Near miss: {train: near, sight: missed, evasion: succeeds, severity: none, F: 0}
      Timely stop: {train: near, sight: noticed, severity: none, F: 0}
      Safe passage: {train: away, severity: none, F: 0}
