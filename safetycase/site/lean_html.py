"""The generated pages of large cases, in fewer bytes that a browser reads as the same page."""

from __future__ import annotations

import re

# The end tags that HTML implies, and only where nothing stands between them and what implies them.
_IMPLIED = re.compile(
    r"</(?:t[dh]>(?=<t[dh][ >]|</tr>)"
    r"|tr>(?=<tr[ >]|</t(?:body|head)>)"
    r"|thead>(?=<tbody>)|tbody>(?=</table>)"
    r"|li>(?=<li[ >]|</[ou]l>)"
    r"|p>(?=<(?:p|h2|ul|div|table)[ >]|</(?:div|td)>))"
)
# Text holds no bare quotation mark. A link keeps its own, since others look for `href="`.
_QUOTED_WORD = re.compile(r'"(?<=[^f]=")([\w.-]+)"(?=[ >])')


def lean(html: str) -> str:
    """Not for an author's page, which may hold a script."""
    unquoted = "".join(_QUOTED_WORD.split(html))
    return _IMPLIED.sub("", unquoted).replace("&#10;", "\n")
