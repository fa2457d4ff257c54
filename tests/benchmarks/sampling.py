"""What 100,000 samples add to the level crossing, beside the same sums in plain numpy.

Run: python tests/benchmarks/sampling.py
"""

import math
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASE = Path(__file__).parents[2] / "cases" / "level-crossing"
RUNS = 9
PERCENTILE_CHECK = "\n```calc\ncheck 4e-8/h <= percentile(THR, 5 %)\n```\n"


def plain_numpy():
    import numpy as np

    random, count = np.random.RandomState(1), 100_000
    uses, hours = random.uniform(800, 1200, count), random.triangular(4, 10, 12, count)
    rate = 4e-8 * random.lognormal(0, math.log(2) / 1.6449, count)
    thr = 1e-6 / (uses * hours * 0.00155)
    level = 4 - np.searchsorted([1e-8, 1e-7, 1e-6, 1e-5], thr, side="right")
    for samples in (uses, hours, rate, thr, 1 / thr / 8760, level, 7e-14 / thr):
        print(samples.mean(), np.quantile(samples, [0.05, 0.5, 0.95]), np.histogram(samples, 40))
    print((rate <= thr).mean())


def seconds(*arguments):
    """The fastest of several whole processes, so that importing numpy counts."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def check(case):
    return seconds("-m", "safetycase", "check", "--format", "json", case)


def main():
    with tempfile.TemporaryDirectory() as folder:
        certain, sampled, checked = (shutil.copytree(CASE, Path(folder, name)) for name in "abc")
        source = (CASE / "case.yaml").read_text(encoding="utf-8")
        (certain / "case.yaml").write_text(re.sub(r" +distribution:.*\n", "", source), "utf-8")
        with (checked / "uncertainty.md").open("a", encoding="utf-8") as page:
            page.write(PERCENTILE_CHECK)
        base = check(certain)
        print(f"check without distributions           {base:.2f} s")
        print(f"added by sampling                     {check(sampled) - base:.2f} s")
        print(f"added with a check on a percentile    {check(checked) - base:.2f} s")
    added = seconds(__file__, "numpy") - seconds(__file__, "nothing")
    print(f"plain numpy                           {added:.2f} s")


if __name__ == "__main__":
    {"": main, "numpy": plain_numpy, "nothing": lambda: None}["".join(sys.argv[1:])]()
