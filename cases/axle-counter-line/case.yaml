format: 2
id: axle-counter-line
title: Achszähler auf einer Strecke (Beispiel)
version: "1.0"
language: de
description: >
  Eine spezifische Anwendung: der Nachweis des Achszählers, neu gerechnet für jeden von zwanzig
  Abschnitten. Die Strecke ist erfunden, und alle Zahlen und Aufzeichnungen sind Beispiele.
conclusion: >
  In diesem Beispiel erfüllen alle Abschnitte die sicherheitsbezogenen Anwendungsbedingungen des
  Produkts, die Hafenbahn nur mit [[M-2]]. Im ungünstigsten Abschnitt beträgt die Rate falscher
  Freimeldungen [[H-1.rate]], bei einer THR von [[H-1.thr]].
quoted_digits: 3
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
  N: {value: 320/year, description: Fahrten eines Pendlers über die ganze Strecke, assumption: A-1}

tables:
  sites:
    file: sites.csv
    description: >
      Je Abschnitt: die Zeit, bis nach einer falschen Freimeldung der sichere Zustand erreicht ist,
      die längste Zugpause, das Intervall der Prüfradfahrten und die Rate verfälschter Telegramme.
    source: Beispielwerte; die Erhebung [[EV-1]]
    assumption: A-2
    columns: {name: Name, negation: Reaktionszeit, gap: Längste Zugpause, test_wheel: Prüfrad, corrupted: Verfälscht}

hazards:
  H-1:
    title: Ein besetzter Abschnitt wird frei gemeldet
    description: Die Gefährdung [[product:H-1]] des Produkts, im ungünstigsten Abschnitt dieser Strecke.
    origin: Sicherheitsnachweis des Produkts
    status: controlled
    owner: Projektierung
    principle: explicit-risk
    thr: product:THR_rules
    rate: max(product:false_clear.rate)

measures:
  M-1:
    title: Bei der jährlichen Inspektion jeden Zählpunkt mit einem Prüfrad befahren
    hazards: H-1
    evidence: EV-3
    status: umgesetzt
  M-2:
    title: Die Zählpunkte der Hafenbahn vierteljährlich mit einem Prüfrad befahren
    description: Auf der Hafenbahn fahren nur in der Saison Züge, was für [[product:SRAC-3]] zu selten ist.
    hazards: H-1
    evidence: EV-3
    status: umgesetzt

assumptions:
  A-1: {title: Die am stärksten gefährdete Person pendelt über die ganze Strecke, evidence: EV-1}
  A-2: {title: Verkehr und Übertragungswege bleiben wie erhoben, evidence: EV-1}

rules:
  SAR-1:
    title: Einen Abschnitt nach der Grundstellung auf Sicht befahren
    description: Das Freisein des Abschnitts feststellen, die Grundstellung herstellen und den ersten Zug auf Sicht fahren lassen.
    receiver: Infrastrukturbetreiber
    phase: Betrieb
    hazards: H-1
    verification: Betriebliches Regelwerk und Schulungsnachweise
  SAR-2:
    title: Eingegleiste Fahrzeuge sichern
    description: Den Abschnitt vor dem Eingleisen sperren, bis feststeht, dass das Fahrzeug ihn verlassen hat.
    receiver: Infrastrukturbetreiber
    phase: Betrieb
    hazards: H-1
    verification: Betriebliches Regelwerk
  SAR-3:
    title: Die Tabelle der Standorte aktuell halten
    description: Diesen Nachweis erneut prüfen, wenn sich der Fahrplan ändert oder ein Fehlerzähler seinen Wert überschreitet.
    receiver: Instandhalter
    phase: Instandhaltung
    assumptions: A-2
    verification: Jährlicher Abgleich mit dem Fahrplan und den Fehlerzählern

evidence:
  EV-1: {title: "Erhebung zu Verkehr, Klima, Fahrzeugen und Übertragungswegen", reference: Beispiel; diese Erhebung gibt es nicht}
  EV-2: {title: Inbetriebnahmeprotokolle aller Zählpunkte, reference: Beispiel; diese Protokolle gibt es nicht}
  EV-3: {title: Instandhaltungsplan der Strecke, reference: Beispiel; diesen Plan gibt es nicht}
