"""Times the Aralia fault trees beside SCRAM, and the refusal of nus9601.

    SAFETYCASE_TEST_DATA=… python tests/benchmarks/fault_trees.py [TREE …]

Each run is a process of its own. Times are CPU seconds from reading the file to the top
probability. Start-up is reported apart: ours is timed in the process, and SCRAM's is that of its
run on a tree of three events. Exits with 1 if a value is wrong or a target is missed.
"""

import csv
import json
import math
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

MOST_SECONDS = 60
MOST_MEGABYTES = 2000
MOST_RATIO = 2
SCRAM_SECONDS = 20


def solve(path: Path) -> None:
    # These two are otherwise loaded on first use, which would count as solving.
    import safetycase.methods.fault_tree.bdd
    import safetycase.methods.fault_tree.evaluation  # noqa: F401
    from safetycase.findings import Refusal
    from safetycase.methods.fault_tree.analysis import Analysis
    from safetycase.reading.open_psa import read_open_psa

    start_up = time.process_time()
    try:
        model = read_open_psa([path])
        result = Analysis(model.fault_tree()).probability(model.numbers)
    except Refusal as refusal:
        result = refusal.finding.code
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps([result, start_up, time.process_time() - start_up, megabytes]))


def scram_seconds(path: Path) -> float | None:
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1", str(path)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    try:
        subprocess.run(command, capture_output=True, check=True, timeout=SCRAM_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(names: list[str]) -> int:
    if "SAFETYCASE_TEST_DATA" not in os.environ or not shutil.which("scram"):
        sys.exit("This needs SAFETYCASE_TEST_DATA and scram.")
    folder = Path(os.environ["SAFETYCASE_TEST_DATA"], "open-psa")
    rows = csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t")
    scram_start_up = min(scram_seconds(folder / "small/abc.xml") or 0 for _ in range(5))
    ours = theirs = 0.0
    start_ups, missed = [], []
    print(f"{'tree':10} {'result':>16} {'CPU s':>7} {'wall s':>7} {'MB':>6} {'SCRAM s':>8}")
    for row in rows:
        path = folder / row["files"]
        if path.parent.name != "aralia" or (names and path.stem not in names):
            continue
        started = time.monotonic()
        output = subprocess.check_output([sys.executable, __file__, "--solve", str(path)])
        wall = time.monotonic() - started
        result, start_up, seconds, megabytes = json.loads(output)
        start_ups.append(start_up)
        refused = isinstance(result, str)
        if row["probability"] == "NA":
            right, scram = result in ("tree-node-limit", "tree-time-limit"), None
        else:
            right = not refused and math.isclose(result, float(row["probability"]), rel_tol=1e-5)
            scram = scram_seconds(path)
        if scram is not None:
            scram = max(scram - scram_start_up, 0)
            ours, theirs = ours + seconds, theirs + scram
        if not right or wall > MOST_SECONDS or megabytes > MOST_MEGABYTES:
            missed.append(path.stem)
        print(
            f"{path.stem:10} {result if refused else f'{result:.6g}':>16} {seconds:7.2f} "
            f"{wall:7.2f} {megabytes:6.0f} {'-' if scram is None else f'{scram:.2f}':>8}",
            flush=True,
        )
    if theirs:
        print(f"Trees that SCRAM solves: {ours:.2f} s to its {theirs:.2f} s, {ours / theirs:.2f}×")
        if not names and ours > MOST_RATIO * theirs:
            missed.append("the total time")
    print(f"Start-up of each process: {min(start_ups, default=0):.2f} s to {scram_start_up:.2f} s")
    print(f"Missed: {', '.join(missed)}" if missed else "All targets are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--solve"]:
        solve(Path(sys.argv[2]))
    else:
        sys.exit(main(sys.argv[1:]))
