"""How long 500 sites take to check against the axle counter.

python tests/benchmarks/sites.py

The peer is one plain `check` of the product, which is what each site would cost by `check --set`.
No two sites have the same values.
"""

import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASES = Path(__file__).parents[2] / "cases"
SITES = 500
RUNS = 5


def generate(folder):
    for case in ("axle-counter", "axle-counter-line"):
        shutil.copytree(CASES / case, folder / case)
    line, draw = folder / "axle-counter-line", random.Random(1).uniform
    header = (line / "sites.csv").read_text(encoding="utf-8").splitlines()[0]
    rows = [
        f"Site {number},{draw(5, 60):.2f},{draw(1, 180):.2f},365,{draw(0.1, 4):.2f}"
        for number in range(1, SITES + 1)
    ]
    (line / "sites.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    settings = (line / "case.yaml").read_text(encoding="utf-8")
    (line / "case.yaml").write_text(settings.replace("count(sites)", "40"), encoding="utf-8")


def timed(case):
    """Seconds of wall and of CPU time for the whole process."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "safetycase", "check", "--strict", case]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return time.perf_counter() - start, cpu


def main():
    with tempfile.TemporaryDirectory() as scratch:
        generate(folder := Path(scratch))
        cases = {"the product alone": "axle-counter", f"{SITES} sites": "axle-counter-line"}
        runs = [[timed(folder / case) for case in cases.values()] for _ in range(RUNS)]
        for title, times in zip(cases, zip(*runs, strict=True), strict=True):
            wall, cpu = map(statistics.median, zip(*times, strict=True))
            print(f"{title}: {wall:.1f} s, {cpu:.1f} CPU s")


if __name__ == "__main__":
    main()
