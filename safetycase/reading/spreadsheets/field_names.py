"""The headers that obviously stand for an item's field, in English, German and Italian."""

from __future__ import annotations

from collections.abc import Collection

_HEADERS = {
    "id": "ID, Identifier, Kennung, Identificativo, Codice",
    "title": "Title, Titel, Titolo, Name, Bezeichnung, Nome",
    "description": "Description, Beschreibung, Descrizione",
    "status": "Status, State, Stato",
    "owner": "Owner, Responsible, Verantwortlich, Verantwortlicher, Zuständig, Responsabile",
    "principle": "Risk acceptance principle, Risikoakzeptanzprinzip, Prinzip, Principio",
    "thr": "Tolerable hazard rate, Tolerierbare Gefährdungsrate",
    "rate": "Hazard rate, Gefährdungsrate, Tasso",
    "tffr": "Tolerable functional failure rate",
    "justification": "Begründung, Giustificazione, Motivazione",
    "receiver": "Recipient, Empfänger, Destinatario",
    "requires": "Condition, Bedingung, Condizione",
    "verification": "Verifikation, Verifizierung, Verifica",
    "assumptions": "Assumption IDs, Assumption ID, Assumption, Annahmen, Ipotesi, Assunzioni",
    "hazards": "Hazard IDs, Hazard ID, Hazard, Gefährdungen, Gefährdung, Pericoli, Pericolo",
    "evidence": "Evidence IDs, Evidence ID, Nachweise, Nachweis, Evidenze",
    "file": "Datei",
    "url": "Link",
}
# What a kind of item is called, by a field that marks it. "Hazard ID" is the ID in a hazard log,
# and a link in a list of measures.
_NOUNS = {
    "thr": (
        "Hazard, Gefährdung, Gefährdungs, Pericolo, Hazardous event, Failure mode, Failure modes"
    ),
    "receiver": "Rule, SAR, SRAC, Regel, Regola",
    "tffr": "Function, Funktion, Funktions, Funzione",
    "url": "Evidence, Nachweis, Evidenza",
    "hazards": "Measure, Maßnahme, Maßnahmen, Misura",
    "evidence": "Assumption, Annahme, Ipotesi",
}
SERIAL_NUMBER = ("No", "Nr", "Number", "Nummer", "Lfd. Nr.", "Numero", "N°", "#")


def headers_for(field: str, fields: Collection[str]) -> list[list[str]]:
    """Groups of headers for `field`. A later group counts only if no earlier one is found."""
    nouns = next((_NOUNS[mark] for mark in _NOUNS if mark in fields), "Hazard").split(", ")
    general = _HEADERS[field].split(", ") if field in _HEADERS else []
    groups = [[field], general]
    if field == "id":
        words = ("ID", "No", "Nr", "number")
        groups.append([f"{noun} {word}" for noun in nouns for word in words])
        groups += [[f"ID {noun}" for noun in nouns], list(SERIAL_NUMBER)]
    elif field in ("title", "description", "status", "owner"):
        groups.append([f"{noun} {word}" for noun in nouns for word in general])
    if field == "title":
        groups += [[noun] for noun in nouns]
    return groups
