"""The build of a case with ten releases, beside the build without any.

python tests/benchmarks/releases.py [--hazards 30] [--releases 10] [--runs 3]

The case is that of programme_case.py.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from large_case import measure
from programme_case import write_programme


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("hazards", 30), ("releases", 10), ("runs", 3)):
        parser.add_argument(f"--{name}", type=int, default=default)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        without, released = Path(scratch, "without"), Path(scratch, "released")
        for version in range(given.releases):
            write_programme(released / "cases/programme", given.hazards, version)
            command = [sys.executable, "-m", "safetycase", "release"]
            subprocess.run(command, cwd=released, check=True, stdout=subprocess.DEVNULL)
        costs = []
        for folder in (without, released):
            write_programme(folder / "cases/programme", given.hazards, given.releases)
            costs.append(cost := measure(folder, ["safetycase", "build"], given.runs))
            print(f"{folder.name}: {cost.cpu:.1f} s, {cost.memory:.0f} MB, {cost.size:.0f} MB")
        size = max(file.stat().st_size for file in released.rglob("pages.json.xz"))
    print(
        f"{costs[1].cpu / costs[0].cpu:.2f} times; the pages of a release take {size / 1e3:.0f} kB"
    )


if __name__ == "__main__":
    main()
