"""Styles, scripts and the maths font. All are served by the site itself."""

from __future__ import annotations

import re
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

from safetycase.markup import Html, tag
from safetycase.words import say
from safetycase.words.languages import spoken

FOLDER = "assets/safetycase"
_WORKER_SHIM = f"{FOLDER}/iframe-worker.js"
WITHOUT_SCRIPTS = f"{FOLDER}/plain.css"
_FONT = "STIXTwoMath-Regular.ttf"
_WEB_FONTS = re.compile(r'<link [^>]*href="?https://fonts\.(?:googleapis|gstatic)\.com[^>]*>')


def asset_files() -> dict[str, Path]:
    """By their path on the site."""
    own = sorted(Path(str(files("safetycase.render.html") / "assets")).iterdir())
    # Found without importing ziamath, which would load the whole font.
    ziamath = find_spec("ziamath")
    font = Path(str(ziamath and ziamath.origin)).parent / "fonts" / _FONT
    return {f"{FOLDER}/{path.name}": path for path in (*own, font)}


def register(config: MkDocsConfig) -> None:
    own = [path for path in asset_files() if path not in (_WORKER_SHIM, WITHOUT_SCRIPTS)]
    styles = [path for path in own if path.endswith(".css") and path not in config.extra_css]
    config.extra_css[:0] = sorted(styles, key=lambda path: not path.endswith("safetycase.css"))
    config.extra_javascript += [
        path for path in own if path.endswith(".js") and path not in config.extra_javascript
    ]
    if not config.use_directory_urls:
        others = [
            url for url in config.extra.get("polyfills", []) if "iframe-worker" not in str(url)
        ]
        config.extra["polyfills"] = [*others, _WORKER_SHIM]


def with_own_head(page: str) -> str:
    """Without web fonts: on an intranet the request for them would only hold the page up."""
    head, end, body = page.partition("</head>")
    words = table_words() if "sc-register" in body else ""
    return f"{_WEB_FONTS.sub('', head)}{words}{end}{body}"


def table_words() -> Html:
    """For tables.js, which fills the blanks."""
    blanks = {name: f"{{{name}}}" for name in ("kept", "total", "shown")}
    return tag(
        "meta",
        name="sc-words",
        content="",
        data_filter=say("Filter"),
        data_status=say("Status"),
        data_decimal=spoken().decimal_mark,
        data_any=say("any"),
        data_all=say("Show all"),
        data_rows=say("{kept} of {total} rows", **blanks),
        data_first=say("{kept} of {total} rows; the first {shown} are shown", **blanks),
    )
