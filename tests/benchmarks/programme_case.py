"""A case shaped like a real programme, beside plain MkDocs Material on 10,000 items.

python tests/benchmarks/programme_case.py [--hazards 300] [--runs 3] [--without-build]
python tests/benchmarks/programme_case.py --write FOLDER [--hazards 30]

All hazards share the risk target, the usage and the repair time. Each has a fault tree, two
parameters, an assumption and a rule of its own, and one check adds up the risk of all of them.
It is measured with a tenth of the hazards too.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import generated_case
from large_case import measure, target

WORDS = (
    "signal point route train brake driver balise axle counter detects failure within safe state "
    "section"
)
HEAD = """\
format: 1
id: programme
title: Resignalling programme
version: "1.{version}"
parameters:
  TIR: {{value: {count}e-6/year, source: Policy}}
  N: {{value: {usage}/year, assumption: A-use}}
  D: {{value: 10 h, assumption: A-repair}}
assumptions:
  A-use: Usage
  A-repair: Repair time
rules:
  R-use: {{title: Usage, receiver: Operator, assumptions: A-use, requires: N <= 1200/year}}
  R-repair: {{title: Repair, receiver: Maintainer, assumptions: A-repair, requires: D <= 12 h}}
"""
HAZARD = """\
parameters:
  lambda_{i}: {{value: {rate}e-6/h, source: Field data}}
  T_{i}: {{value: {interval} h, assumption: A-{i}}}
fault_trees:
  tree_{i}:
    top: top
    gates:
      top: {{or: [pair, masked, single]}}
      pair: {{and: [a, b], assumption: A-{i}}}
      masked: {{and: [c, monitor], assumption: A-{i}}}
    events:
      a: {{rate: lambda_{i}, down_time: D}}
      b: {{rate: lambda_{i}, down_time: D}}
      c: {{rate: 1e-6/h, down_time: D}}
      monitor: {{rate: 2e-6/h, down_time: T_{i}}}
      single: {{rate: 1e-9/h, down_time: D}}
hazards:
  H-{i}:
    title: {title}
    description: {text}
    status: controlled
    principle: explicit-risk
    thr: THR_{i}
    rate: tree_{i}.rate
assumptions:
  A-{i}: {assumed}
rules:
  R-{i}: {{title: {rule}, receiver: Maintainer, assumptions: A-{i}, requires: T_{i} <= 400 h}}
"""
PAGE = """\
# Hazard {i}

{prose} [[H-{i}]] tolerates [[THR_{i}]].

```calc
fatal_{i} = 0.00{fatal}
THR_{i} = TIR / {count} / (N * D * fatal_{i}) in 1/h
IRF_{i} = N * tree_{i}.rate * D * fatal_{i} in 1/year
```
"""


def write_programme(case, count, version=0):
    """Each version has another usage, which moves the figures of every hazard."""
    chance = random.Random(1)

    def words(number):
        return " ".join(chance.choices(WORDS.split(), k=number)).capitalize()

    (case / "hazards").mkdir(parents=True, exist_ok=True)
    (case / "case.yaml").write_text(HEAD.format(version=version, count=count, usage=1000 + version))
    total = " +\n  ".join(f"IRF_{i}" for i in range(count))
    summary = f"# Programme\n\n```calc\nIRF = ({total}) in 1/year\ncheck IRF <= TIR\n```\n"
    (case / "index.md").write_text(summary)
    for i in range(count):
        given = {"i": i, "count": count}
        given |= {"rate": chance.randint(1, 4), "interval": chance.randint(100, 300)}
        given |= {"title": words(5), "text": words(40), "assumed": words(6), "rule": words(4)}
        given |= {"prose": words(60), "fatal": chance.randint(1, 4)}
        (case / f"hazards/h{i}.yaml").write_text(HAZARD.format(**given))
        (case / f"hazards/h{i}.md").write_text(PAGE.format(**given))


def left_open(folder, count):
    """How many parameters have no margin, and how many rules no proof."""
    command = [sys.executable, "-m", "safetycase", "check", "--format", "json"]
    report = subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout
    case = json.loads(report)["cases"]["programme"]
    proved = sum(item.get("protection") == "proved" for item in case["items"].values())
    return 2 * count + 3 - len(case["margins"]), count + 2 - proved


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hazards", type=int, default=300)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--without-build", action="store_true")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the case")
    options = parser.parse_args()
    if options.write:
        write_programme(options.write, options.hazards)
        return
    commands = {"check": ["check", "--strict"], "check with margins": ["check", "--format", "json"]}
    commands |= {} if options.without_build else {"build": ["build"]}
    few, many, costs = options.hazards // 10, options.hazards, {}
    with tempfile.TemporaryDirectory() as scratch:
        plain = generated_case.for_material(
            Path(scratch, "floor"), *generated_case.generate(10_000)
        )
        floor = measure(plain, ["mkdocs", "build"], options.runs)
        print(f"{'the floor':<25}{floor.cpu:7.2f} CPU s {floor.memory:6.0f} MB")
        for count in (few, many):
            folder = Path(scratch, str(count))
            write_programme(folder / "cases/programme", count)
            for name, command in commands.items():
                costs[name, count] = cost = measure(folder, ["safetycase", *command], options.runs)
                print(f"{count:>5} {name:<19}{cost.cpu:7.2f} CPU s {cost.memory:6.0f} MB")
        without_margin, unproved = left_open(folder, many)
    target("parameters without a margin", without_margin, 0)
    target("rules without a proof", unproved, 0)
    target(f"check of {few} / floor, CPU", costs["check", few].cpu / floor.cpu, 0.2)
    target(f"check of {many} / floor, CPU", costs["check", many].cpu / floor.cpu, 1)
    if "build" in commands:
        target(f"build of {many} / floor, CPU", costs["build", many].cpu / floor.cpu, 3)
        target(f"build of {many}, MB", costs["build", many].memory, 500)
    for name in commands:
        small, large = costs[name, few], costs[name, many]
        target(f"{name}, {many} / {few}, CPU", large.cpu / small.cpu, 12)
        target(f"{name}, {many} / {few}, memory", large.memory / small.memory, 12)


if __name__ == "__main__":
    main()
