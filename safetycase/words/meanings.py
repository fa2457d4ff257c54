"""Words that look like others but mean something else. A hint never swaps one for another."""

from __future__ import annotations

import re

_TERMS = (
    # Figures of safety and reliability
    "pfd pfh thr tffr tfr tir irf hr fit sil asil mttf mtbf mttr mrt mdt ccf cdf pdf sff "
    # Gates
    "and or not xor nand nor xnor pand por spare csp wsp hsp fdep seq inhibit "
    # Functions
    "min max mean median mode mod sum sin cos tan sinh cosh tanh log ln log2 log10 exp expm1 "
    "log1p erf pow round floor ceil sign sqrt cbrt std var avg "
    # Opposites, and distributions
    "lower upper lowest highest normal lognormal uniform loguniform "
    "safe unsafe detected undetected acceptable unacceptable tolerable intolerable"
)
_MEANINGFUL = re.compile("|".join([*_TERMS.split(), r"\d+oo\d+d?", r"sil\d"]))


def _words(name: str) -> list[str]:
    return re.split(r"[\W_]+", name.casefold())


def may_be_meant(written: str, offered: str) -> bool:
    """Whether each term in what is written survives in what is offered."""
    ours, theirs = _words(written), _words(offered)
    if "".join(ours) == "".join(theirs):
        return True
    longer = [word for word in theirs if not _MEANINGFUL.fullmatch(word)]
    return all(
        term in theirs or any(word.startswith(term) for word in longer)
        for term in filter(_MEANINGFUL.fullmatch, ours)
    )
