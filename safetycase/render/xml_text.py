"""XML that stays well-formed whatever text it holds."""

from __future__ import annotations

import re
from xml.etree import ElementTree

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_LINE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_line(text: str) -> str:
    """With a space for each tab, line end and character that XML cannot hold. Not escaped."""
    return _NOT_IN_A_LINE.sub(" ", text)


def xml_characters(text: str) -> str:
    """With U+FFFD for each character that XML cannot hold. Not escaped."""
    return _NOT_IN_XML.sub("\ufffd", text)


def xml_text(root: ElementTree.Element) -> str:
    """Without a declaration. A character that XML cannot hold is shown as U+FFFD."""
    return xml_characters(ElementTree.tostring(root, encoding="unicode"))


def xml_document(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml_text(root)}\n'.encode()
