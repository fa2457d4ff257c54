"""Time and peak memory of the command on each extreme input. Needs Linux.

python tests/benchmarks/limits.py [PART_OF_A_NAME ...]
"""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from robustness.extremes import EXTREMES

PATIENCE = float(os.environ.get("PATIENCE", 60))


def measure(*arguments):
    """Wall and CPU seconds, MB, the exit status and the output of one run."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        command = [sys.executable, "-m", "safetycase", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        watchdog.cancel()
        wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        output.seek(0)
        return f"{wall:5.1f} s {cpu:5.1f} s {usage.ru_maxrss // 1024:5} MB", status, output.read()


def outcome(output):
    if not output:
        return "no report"
    errors = (f["code"] for f in json.loads(output)["findings"] if f["severity"] == "error")
    return ", ".join(sorted(set(errors))) or "sound"


def main(wanted):
    print(f"{'':32}   wall     CPU     peak")
    for name, extreme in EXTREMES.items():
        if wanted and not any(part in name for part in wanted):
            continue
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch, "demo")
            # Written apart, since a child's peak memory starts at that of its parent.
            writer = multiprocessing.get_context("fork").Process(
                target=extreme.write, args=[folder]
            )
            writer.start()
            writer.join()
            cost, _, output = measure("check", folder, "--format", "json")
            expected, found = extreme.code or "sound", outcome(output)
            remark = "" if expected in found else f", EXPECTED {expected}"
            print(f"{name:32}{cost}  {found}{remark}", flush=True)
            if found == "sound":
                cost, status, _ = measure("build", folder, "--out", Path(scratch, "site"))
                print(f"{'  build':32}{cost}  {'FAILED' if status else 'built'}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
