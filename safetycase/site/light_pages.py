"""The item pages of large cases. Each holds only its content.

The theme is rendered once, into a script that writes it around the content while a page loads.
"""

from __future__ import annotations

import json
from functools import cache

from mkdocs.structure.toc import TableOfContents

from safetycase.markup import Html, fragment, tag
from safetycase.site import assets
from safetycase.site.shells import CONTENT, TITLE, Shell
from safetycase.words.languages import spoken

_END = tag("script", Html("scEnd()"))
_SCRIPT = """{{
  const [before, after] = {halves};
  const title = document.title.replace(/[&<>"']/g, (sign) => `&#${{sign.charCodeAt(0)}};`);
  const write = (html) => document.write(html.replaceAll("{mark}", () => title));
  document.querySelector("title").remove(); // the theme has its own
  write(before);
  window.scEnd = () => write(after);
}}
"""


def script_path(depth: int) -> str:
    return f"{assets.FOLDER}/theme{depth}.js"


def script(shell: Shell) -> bytes:
    themed = assets.with_own_head(shell.filled(TITLE, CONTENT, "", TableOfContents([])))
    before, _, after = themed.partition(CONTENT)
    return _SCRIPT.format(halves=json.dumps([before, after]), mark=TITLE).encode()


@cache
def _loaded(depth: int) -> Html:
    root = "../" * depth
    plain = tag("link", rel="stylesheet", href=root + assets.WITHOUT_SCRIPTS)
    return fragment(tag("noscript", plain), tag("script", src=root + script_path(depth)))


def page(title: str, content: Html, url: str) -> str:
    depth, up = url.count("/"), "../" if url.endswith("/") else ""
    content = Html(content.replace(f'href="{up}../items/', f'href="{up or "./"}'))
    words = assets.table_words() if "sc-register" in content else None
    head = tag("meta", charset="utf-8"), tag("title", title), words, _loaded(depth)
    return f"<!doctype html>{tag('html', head, content, _END, lang=spoken().code)}"
