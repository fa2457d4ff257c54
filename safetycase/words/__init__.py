"""Every word that a reader of a case sees. English is the source, and the key of the catalogue."""

from safetycase.words.languages import Language, speaking
from safetycase.words.messages import (
    Message,
    counted,
    first_few,
    listed,
    meant,
    say,
    spellings,
    translated,
)
from safetycase.words.notation import dated, numeral

__all__ = [
    "Language",
    "Message",
    "counted",
    "dated",
    "first_few",
    "listed",
    "meant",
    "numeral",
    "say",
    "speaking",
    "spellings",
    "translated",
]
