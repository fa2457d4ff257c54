"""The fonts with which Typst sets a PDF or draws a picture."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typst import Fonts

_NO_GLYPH = re.compile(r'the text `"(.+?)"` could not be displayed')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")


def fonts(with_system_fonts: bool) -> Fonts:
    import typst

    # Found without importing ziamath, which would load the whole font.
    ziamath = find_spec("ziamath")
    maths_font = Path(str(ziamath and ziamath.origin)).parent / "fonts"
    return typst.Fonts(with_system_fonts, font_paths=[str(maths_font)])


def missing_glyphs(diagnostic: str) -> str:
    """The characters that an error of Typst says no font has."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), "".join(_NO_GLYPH.findall(diagnostic)))
