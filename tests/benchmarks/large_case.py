"""Cold builds of a large case, beside plain MkDocs Material and Sphinx-Needs.

python tests/benchmarks/large_case.py [--items 10000] [--runs 3] [--without-sphinx]

It needs a POSIX system, and `pip install sphinx-needs`.
"""

import argparse
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import generated_case

REPOSITORY = Path(__file__).parents[2]


class Cost(NamedTuple):
    cpu: float  # seconds
    wall: float
    memory: float  # MB
    size: float


def measure(folder, arguments, runs):
    """The median of several runs, each in a new process and with no site from before."""
    costs, site = [], folder / "site"
    for _ in range(runs):
        shutil.rmtree(site, ignore_errors=True)
        with tempfile.TemporaryFile() as log:
            start = time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, "-m", *arguments], cwd=folder, stdout=log, stderr=log
            )
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - start
            if status:
                log.seek(0)
                sys.exit(log.read().decode()[-3000:])
        size = sum(file.stat().st_size for file in site.rglob("*") if file.is_file())
        costs.append(
            Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, size / 1e6)
        )
    return Cost(*map(median, zip(*costs, strict=True)))


def side_by_side(scratch, count, runs, sphinx):
    content = generated_case.generate(count)
    ours = generated_case.for_safetycase(scratch / f"ours-{count}", *content)
    floor = generated_case.for_material(scratch / f"floor-{count}", *content)
    costs = {
        "floor": measure(floor, ["mkdocs", "build"], runs),
        "check": measure(ours, ["safetycase", "check"], runs),
        "build": measure(ours, ["mkdocs", "build"], runs),
    }
    if sphinx:
        needs = generated_case.for_sphinx_needs(scratch / f"needs-{count}", *content)
        costs["Sphinx-Needs"] = measure(
            needs, ["sphinx", "-q", "-d", "site/.doctrees", ".", "site"], 1
        )
    for name, cost in costs.items():
        print(
            f"{count:>6} {name:<13}{cost.cpu:7.2f} CPU s",
            f"{cost.memory:6.0f} MB, site {cost.size:5.1f} MB",
        )
    return costs


def time_to_show_an_edit(project):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{free.getsockname()[1]}"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def wait_for(text):
        for _ in range(3000):
            with (
                suppress(OSError),
                opener.open(f"http://{address}/cases/level-crossing/risk.html") as page,
            ):
                if text in page.read().decode():
                    return
            time.sleep(0.02)
        sys.exit(f"the page never showed {text}")

    command = [sys.executable, "-m", "safetycase", "serve", "-a", address]
    server = subprocess.Popen(command, cwd=project, stderr=subprocess.DEVNULL)
    try:
        wait_for("Risk analysis")
        delays = []
        for n in range(5):
            time.sleep(1.1 + n / 10)
            start = time.perf_counter()
            with (project / "risk.md").open("a", encoding="utf-8") as page:
                page.write(f"\nEdit number {n}.\n")
            wait_for(f"Edit number {n}.")
            delays.append(time.perf_counter() - start)
        return max(delays)
    finally:
        server.terminate()


def target(name, value, limit):
    print(f"{name:<44}{value:8.2f}   target {limit:<5} {'met' if value <= limit else 'MISSED'}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--without-sphinx", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        small = side_by_side(scratch, options.items // 10, options.runs, sphinx=False)
        large = side_by_side(scratch, options.items, options.runs, not options.without_sphinx)
        build, floor = large["build"], large["floor"]
        target("build / floor, CPU", build.cpu / floor.cpu, 1.5)
        if "Sphinx-Needs" in large:
            target("build / Sphinx-Needs, CPU", build.cpu / large["Sphinx-Needs"].cpu, 0.2)
        target("build, MB", build.memory, 500)
        target("site / floor, size", build.size / floor.size, 2)
        target("check / floor, CPU", large["check"].cpu / floor.cpu, 0.5)
        target("build / build of a tenth, CPU", build.cpu / small["build"].cpu, 12)
        target("build / build of a tenth, memory", build.memory / small["build"].memory, 12)
        cases = shutil.copytree(REPOSITORY / "cases", scratch / "cases")
        for case in sorted(cases.iterdir()):
            target(f"check {case.name}, s", measure(case, ["safetycase", "check"], 5).wall, 1)
        target(
            "an edit under serve, slowest of 5, s",
            time_to_show_an_edit(cases / "level-crossing"),
            2,
        )


if __name__ == "__main__":
    main()
