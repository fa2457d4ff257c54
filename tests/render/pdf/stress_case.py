"""A case with everything that could be cut off, or be taken for markup."""

import struct
import zlib

from support import write_crossing

HOSTILE = '#panic("x") $a$ \\ "q" <b>_i_</b> @ref // c ]'
LONG_WORD = "Bahnübergangssicherungsanlagen" * 8 + "END"
TERMS = [f"{n}.25" for n in range(1000, 1150)]


def png(width, height):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    pixels = zlib.compress((b"\0" + b"\xc0" * width) * height)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


WIDE = table(
    [f"Heading{c}" for c in range(30)], [[f"wide{r}x{c}" for c in range(30)] for r in range(3)]
)
LONG = table(
    ['<span id="serial"></span>Serial', "Remark"], [[f"long{r}", "text"] for r in range(300)]
)
TALL = table(["Key", "Prose"], [["tall", " ".join(f"tall{n}" for n in range(1200))]])
TEXT = f"""\
## Prose

The limit is [[THR]] for [[H-1]].[^1] See [the tables](#sec-tables), `{LONG_WORD}` and {LONG_WORD}.
It is <del>struck</del>, <blink>unheard-of</blink> and [outside](https://example.org/a).

[^1]: A footnote.

!!! warning "Admonished"
    1. First
        - nested

??? note "Folded"
    Unfolded.

=== "Tab one"
    First tab.

=== "Tab two"
    Second tab.

```python
def indented():
    return '{HOSTILE}' + '{LONG_WORD}'
```

![Broad](pictures/broad.png) ![Drawn](pictures/drawn.svg)

<svg viewBox="0 0 900 40" width="900"><g transform="translate(700 0)"><a href="#sec-tables">
<text x="0" y="20" fill="currentColor" font-size="11">diagram text</text></a></g></svg>

## Tables {{#sec-tables}}

{WIDE}

{LONG}

Back to [its header](#serial).

{TALL}

<table><caption>Captioned</caption><tr><th>Left<th colspan=2>Across
<tr><td rowspan=2>Down<td>b1<td>c1<tr><td>b2<td>c2</table>
"""
CALC = f"""\
many = {" + ".join(TERMS)}
deep = sqrt(({" + ".join(TERMS[:14])}) / (N * D)) / ({" * ".join(["(D / 1 h + 1)"] * 9)})
root = sqrt(abs(-4) / 2^(1/2)) - exp(-1)
huge = 1 / ({" + ".join(TERMS * 3)})
"""
YAML = f"""\
measures:
  M-1:
    title: '{HOSTILE}'
    description: '<script>alert(1)</script> [link](javascript:alert(2))'
    hazards: H-1
    extra: {{Long: {LONG_WORD}}}
"""


def write_stress_case(folder):
    write_crossing(folder, calc=CALC, yaml=YAML, text=TEXT)
    (folder / "pictures").mkdir()
    (folder / "pictures" / "broad.png").write_bytes(png(3000, 200))
    (folder / "pictures" / "drawn.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="30">'
        '<text y="20" font-family="No Such Font">picture text</text></svg>'
    )
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.write(
            "authors: [Åsa Öberg]\napprovals:\n"
            "  - {role: Assessor, name: 'Dr. #Rossi', date: 2026-03-01}\n"
        )
    return folder
