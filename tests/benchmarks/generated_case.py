"""One body of text, written for safetycase, for plain MkDocs Material and for Sphinx-Needs."""

import json
import random
from dataclasses import dataclass, field

ITEMS_A_PAGE = 50
WORDS = 40
# Each kind links to two items of the kind named.
KINDS = {
    "hazards": ("H", "assumptions"),
    "assumptions": ("A", "evidence"),
    "rules": ("SAR", "assumptions"),
    "measures": ("M", "hazards"),
}
LINES_A_GROUP = 5
MKDOCS = "site_name: Benchmark\ntheme: {name: material, font: false}\nplugins: [search%s]\n"
SPHINX = """\
extensions = ["sphinx_needs"]
needs_id_regex = ".+"
needs_types = [dict(directive="item", title="Item", prefix="I", color="#ccc", style="node")]
"""


@dataclass
class Item:
    section: str
    id: str
    title: str
    text: str
    link_field: str
    links: list
    fields: dict = field(default_factory=dict)


def generate(count, with_calculations=True):
    """`count` items, and count / 5 lines of calculation in groups: IRF, THR, SIL and a check."""
    rng = random.Random(1)
    vocabulary = [
        "".join(rng.choices("aeioubcdfglmnprst", k=rng.randint(3, 9))) for _ in range(3000)
    ]
    each, items = (count - 2) // len(KINDS), {}

    def add(section, item_id, link_field, links):
        title, text = (" ".join(rng.choices(vocabulary, k=k)) for k in (5, WORDS - 5))
        items[item_id] = Item(section, item_id, title, text + ".", link_field, links)

    for section, (prefix, target) in KINDS.items():
        for n in range(each):
            numbers = (n, (n + 1) % each)
            links = [f"{KINDS[target][0]}-{k}" for k in numbers] if target in KINDS else []
            add(section, f"{prefix}-{n}", target, links)
    for n in range(count - len(items)):
        add("evidence", f"EV-{n}", "", [])
    for n in range(each):
        items[f"SAR-{n}"].fields["receiver"] = f"Receiver {n % 5}"
        # Assumptions can link to evidence only, so their two links stand in their text.
        items[f"A-{n}"].link_field, items[f"A-{n}"].links = "", [f"H-{n}", f"SAR-{n}"]
    groups, parameters = [], {}
    for n in range(count // 5 // LINES_A_GROUP if with_calculations else 0):
        parameters[f"D_{n}"] = {"value": f"{rng.randint(5, 10)} h", "assumption": f"A-{n}"}
        parameters[f"R_{n}"] = {"value": f"{rng.randint(10, 40)}e-9/h", "source": "Analysis"}
        items[f"H-{n}"].fields |= {"thr": f"THR_{n}", "rate": f"R_{n}"}
        items[f"SAR-{n}"].fields["requires"] = f"D_{n} <= 12 h"
        groups.append(
            f"unknown HR_{n} in 1/h\n"
            f"IRF_{n} = 1000/year * HR_{n} * D_{n} * (0.007 * 0.2 + 0.003 * 0.05)\n"
            f"THR_{n} = solve(IRF_{n} <= 1e-6/year, HR_{n}) in 1/h\n"
            f"SIL_{n} = sil(THR_{n})\n"
            f"check R_{n} <= THR_{n}\n"
        )
    return list(items.values()), groups, parameters


def chunks(things, size):
    return [things[start : start + size] for start in range(0, len(things), size)]


def _write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def _calculation_pages(groups, folder):
    return {
        f"{folder}/calc-{n}.md": f"# Calculations {n}\n\n"
        + "\n".join(f"```calc\n{g}```\n" for g in page)
        for n, page in enumerate(chunks(groups, ITEMS_A_PAGE // LINES_A_GROUP))
    }


def for_safetycase(folder, items, groups, parameters):
    lines = ["format: 1", "id: large", "title: Large", "version: 1", "parameters:"]
    lines += [f"  {name}: {json.dumps(fields)}" for name, fields in parameters.items()]
    for section in (*KINDS, "evidence"):
        lines.append(f"{section}:")
        for item in (item for item in items if item.section == section):
            inline = "" if item.link_field else "".join(f" [[{link}]]" for link in item.links)
            fields = {"title": item.title, "description": item.text + inline, **item.fields}
            if item.link_field:
                fields[item.link_field] = f"[{', '.join(item.links)}]"
            lines += [f"  {item.id}:", *(f"    {key}: {value}" for key, value in fields.items())]
    files = {"mkdocs.yml": MKDOCS % ", safetycase", "docs/index.md": "# Benchmark\n"}
    files["cases/large/case.yaml"] = "\n".join(lines) + "\n"
    return _write(folder, files | _calculation_pages(groups, "cases/large"))


def for_material(folder, items, groups, _):
    pages = chunks(items, ITEMS_A_PAGE)
    page_of = {item.id: n for n, page in enumerate(pages) for item in page}
    files = {
        "mkdocs.yml": MKDOCS % "" + "markdown_extensions: [attr_list]\n",
        "docs/index.md": "# Benchmark\n",
    }
    for n, page in enumerate(pages):
        files[f"docs/items-{n}.md"] = f"# Items {n}\n\n" + "".join(
            f"## {item.id} {item.title} {{#{item.id}}}\n\n{item.text}\n\n"
            + ", ".join(f"[{link}](items-{page_of[link]}.md#{link})" for link in item.links)
            + "\n\n"
            for item in page
        )
    return _write(folder, files | _calculation_pages(groups, "docs"))


def for_sphinx_needs(folder, items, groups, _):
    files = {
        "conf.py": SPHINX,
        "index.rst": "Benchmark\n=========\n\n.. toctree::\n   :glob:\n\n   *\n",
    }
    for n, page in enumerate(chunks(items, ITEMS_A_PAGE)):
        files[f"items-{n}.rst"] = f"Items {n}\n===========\n\n" + "".join(
            f".. item:: {item.title}\n   :id: {item.id}\n"
            + f"   :links: {', '.join(item.links)}\n" * bool(item.links)
            + f"\n   {item.text}\n\n"
            for item in page
        )
    for n, page in enumerate(chunks(groups, ITEMS_A_PAGE // LINES_A_GROUP)):
        blocks = "".join("::\n\n   " + group.replace("\n", "\n   ") + "\n" for group in page)
        files[f"calc-{n}.rst"] = f"Calculations {n}\n==================\n\n{blocks}"
    return _write(folder, files)
