"""What a word that is no unit may have been meant as. Never a unit of another size."""

from __future__ import annotations

from safetycase.calc.numbers.units import Vocabulary

_OTHERWISE_WRITTEN = {
    "hr hrs std": "h",
    "sec secs": "s",
    "mins": "min",
    "yr yrs": "year",
    "wk wks": "week",
    "kph kmh kmph": "km/h",
    "fits": "FIT",
    "nm": "",  # a nanometre, or a newton metre
    "kwh": "kW*h",
    "wh": "W*h",
    "ah": "A*h",
    "amp amps": "A",
    "degc deg": "°C",
    "euro euros": "EUR",
}
_MEANT = {word: unit for words, unit in _OTHERWISE_WRITTEN.items() for word in words.split()}
# Units or counted things in their own right, one slip away from one of ours.
_NO_SLIPS = frozenset(("tone", "tons", "mill", "mils"))


def unit_meant(word: str, units: Vocabulary) -> str:
    folded = word.casefold()
    if folded in _MEANT or folded in _NO_SLIPS:
        return _MEANT.get(folded, "")
    alike = [symbol for symbol in units.atoms if symbol.casefold() == folded]
    found = alike or [s for s in units.atoms if len(s) > 3 and s.islower() and _is_slip(folded, s)]
    if len({(units.atoms[symbol].base, units.atoms[symbol].size) for symbol in found}) != 1:
        return ""
    # The case of a symbol's first letter tells milli from mega, and a second from a siemens.
    case_matters = len(word) == 1 or (len(word) < 5 and folded[0] == "m")
    return "" if case_matters and found[0][0] != word[0] else found[0]


def _is_slip(word: str, name: str) -> bool:
    """One letter too many or too few, two swapped, or one wrong in a long name."""
    if word[:1] != name[0] or len(word) < 3 or abs(len(word) - len(name)) > 1:
        return False
    same = next((i for i, (a, b) in enumerate(zip(word, name, strict=False)) if a != b), None)
    if same is None:
        return True
    ours, theirs = word[same:], name[same:]
    is_swap = ours[:2] == theirs[1::-1] and ours[2:] == theirs[2:]
    is_wrong = len(name) > 4 and ours[1:] == theirs[1:]
    return ours[1:] == theirs or ours == theirs[1:] or is_swap or is_wrong
