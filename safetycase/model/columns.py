"""What fields, columns and keywords are called. A name means the same in every kind."""

from __future__ import annotations

from typing import NamedTuple

from safetycase.words import say


class Column(NamedTuple):
    title: str
    headers: str = ""  # what else a spreadsheet may call it, in English, German and Italian
    computed: str = ""  # in an export, the title of what is computed from it


COLUMNS = {
    "id": Column(say("ID"), "Identifier, Kennung, Identificativo, Codice"),
    "title": Column(say("Title"), "Titel, Titolo, Name, Bezeichnung, Nome"),
    "description": Column(say("Description"), "Beschreibung, Descrizione", say("Description")),
    "status": Column(say("Status"), "State, Stato"),
    "owner": Column(
        say("Owner"), "Responsible, Verantwortlich, Verantwortlicher, Zuständig, Responsabile"
    ),
    "principle": Column(
        say("Principle"), "Risk acceptance principle, Risikoakzeptanzprinzip, Prinzip, Principio"
    ),
    "reference": Column(say("Reference")),
    "accepted_by": Column(say("Accepted by")),
    "thr": Column(say("THR"), "Tolerable hazard rate, Tolerierbare Gefährdungsrate", say("THR")),
    "rate": Column(say("Rate"), "Hazard rate, Gefährdungsrate, Tasso", say("Rate")),
    "tffr": Column(say("TFFR"), "Tolerable functional failure rate"),
    "pfd": Column(say("PFD"), "PFDavg, Probability of failure on demand"),
    "sil": Column(say("SIL"), computed=say("SIL")),
    "subsystem": Column(say("Subsystem")),
    "justification": Column(
        say("Justification"), "Begründung, Giustificazione, Motivazione", say("Justification")
    ),
    "receiver": Column(say("Receiver"), "Recipient, Empfänger, Destinatario"),
    "requires": Column(say("Requires"), "Condition, Bedingung, Condizione", say("Conditions")),
    "verification": Column(
        say("Verification"), "Verifikation, Verifizierung, Verifica", say("Verification")
    ),
    "protects": Column(say("Protection"), computed=say("Protection")),
    "origin": Column(say("Origin"), "Herkunft, Ursprung, Origine", say("Origin")),
    "causes": Column(say("Causes"), "Cause, Ursachen, Ursache, Causa", say("Causes")),
    "consequences": Column(
        say("Consequences"),
        "Consequence, Folgen, Auswirkungen, Conseguenze, Conseguenza",
        say("Consequences"),
    ),
    "journal": Column(say("Journal"), "Verlauf, Diario", say("Journal")),
    "due": Column(say("Due"), "Due date, Deadline, Termin, Fällig, Frist, Scadenza"),
    "phase": Column(say("Phase"), "Life cycle phase, Lebenszyklusphase, Fase"),
    "file": Column(say("File"), "Datei"),
    "url": Column(say("URL"), "Link"),
    "sha256": Column(say("SHA-256")),
    "gaps": Column(say("Gaps"), computed=say("Gaps")),
    "parameters": Column(say("Parameters")),
    "margins": Column(say("Checks hold for")),
    "parent": Column(say("Parent"), "Parent ID, Übergeordnet, Padre"),
    "children": Column(say("Children"), computed=say("Children")),
    "about": Column(say("About"), "Concerns, Betrifft, Riguarda"),
    "text": Column(say("Text"), "Comment, Kommentar, Commento, Testo"),
    "by": Column(say("By"), "Raised by, Assessor, Reviewer, Gutachter, Valutatore"),
    "category": Column(say("Category"), "Kategorie, Categoria"),
    "response": Column(
        say("Response"), "Answer, Reply, Antwort, Stellungnahme, Risposta", say("Response")
    ),
    "result": Column(say("Result"), "Test result, Verdict, Outcome, Ergebnis, Esito, Risultato"),
    "state": Column(say("State"), computed=say("Verification state")),
    "property": Column(say("Property")),
    "match": Column(say("Match")),
    "test_cases": Column(say("Test cases")),
}
# Of the listings whose rows are no items.
_OTHER_TITLES = {
    "name": say("Name"),
    "value": say("Value"),
    "source": say("Source"),
    "results": say("Results"),
    "margin": say("Checks hold for"),
    "room": say("Room"),
    "check": say("First to give way"),
    "method": say("Method"),
    "rank": say("Rank"),
    "cause": say("Cause"),
    "effect": say("Effect"),
    "reason": say("Reason"),
}
KEYWORDS = {
    "open": say("Open"),
    "controlled": say("Controlled"),
    "transferred": say("Transferred"),
    "closed": say("Closed"),
    "cancelled": say("Cancelled"),
    "explicit-risk": say("Explicit risk"),
    "code-of-practice": say("Code of practice"),
    "reference-system": say("Reference system"),
    "broadly-acceptable": say("Broadly acceptable"),
    "major": say("Major"),
    "minor": say("Minor"),
    "question": say("Question"),
}
STATUS_IN_A_SENTENCE = {
    "open": say("open"),
    "controlled": say("controlled"),
    "transferred": say("transferred"),
    "closed": say("closed"),
    "cancelled": say("cancelled"),
}


def column_title(name: str) -> str:
    return COLUMNS[name].title if name in COLUMNS else _OTHER_TITLES.get(name) or own_title(name)


def own_title(name: str) -> str:
    """For a name that an author chose: `baud_rate` reads "Baud rate", and `ICD` stays."""
    return name.replace("-", " ").replace("_", " ").capitalize() if name.islower() else str(name)
