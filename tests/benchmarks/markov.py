"""A Markov model of 1,000 states, beside scipy and, where stormpy 2 is installed, Storm.

Run: python tests/benchmarks/markov.py [a Python that has stormpy]

Three groups of nine units fail and are repaired, each by its own crew. The system is down while a
group has none left. The groups are independent, so U is also known from one group alone.
"""

import itertools
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

UNITS, FAILING, REPAIR, HOURS, RUNS = 9, ("1e-4", "2e-4", "3e-4"), "0.125", 8760, 3
STATES = list(itertools.product(range(UNITS + 1), repeat=3))
PATIENCE = 60  # seconds
PARTS = ("unavailability", "mttf", "unreliability")


def transitions():
    """From, to, the formula of the rate, and its number."""
    for state, group in itertools.product(STATES, range(3)):
        for step in (1, -1):
            target = tuple(n + step * (index == group) for index, n in enumerate(state))
            left = UNITS - state[group]
            if step == 1 and left:
                yield state, target, f"{left} * lambda{group}", left * float(FAILING[group])
            elif step == -1 and state[group]:
                yield state, target, "mu", float(REPAIR)


def write_case(folder):
    def name(state):
        return "s" + "".join(map(str, state))

    lines = ["format: 2", "id: groups", "title: Groups", "version: 1", "parameters:"]
    rates = {"mu": REPAIR} | {f"lambda{n}": rate for n, rate in enumerate(FAILING)}
    lines += [f"  {key}: {{value: {rate}/h, source: Chosen}}" for key, rate in rates.items()]
    lines += ["markov_models:", "  m:", f"    time: {HOURS} h", "    states:"]
    lines += [f"      {name(s)}: {{down: {str(UNITS in s).lower()}}}" for s in STATES]
    lines += ["    transitions:"]
    lines += [
        f"      - {{from: {name(a)}, to: {name(b)}, rate: {r}}}" for a, b, r, _ in transitions()
    ]
    restores = ", ".join(f"{name(state)}: s000" for state in STATES[1:])
    lines += [f"    proof_test: {{interval: {HOURS} h, restores: {{{restores}}}}}"]
    (folder / "case.yaml").write_text("\n".join(lines), encoding="utf-8")


def exact_unavailability():
    up = 1
    for rate in FAILING:
        weights = [Fraction(1)]
        for left in range(UNITS, 0, -1):
            weights.append(weights[-1] * left * Fraction(rate) / Fraction(REPAIR))
        up *= 1 - weights[-1] / sum(weights)
    return float(1 - up)


def by_storm(folder, part):
    import stormpy

    lines = ["ctmc"]
    for n, rate in enumerate(FAILING):
        lines += [
            f"module g{n} x{n}: [0..{UNITS}] init 0;",
            f"[] x{n}<{UNITS} -> ({UNITS}-x{n})*{rate}: (x{n}'=x{n}+1);",
            f"[] x{n}>0 -> {REPAIR}: (x{n}'=x{n}-1); endmodule",
        ]
    lines.append(f'label "down" = x0={UNITS} | x1={UNITS} | x2={UNITS};')
    (folder / "m.sm").write_text("\n".join(lines), encoding="utf-8")
    program = stormpy.parse_prism_program(str(folder / "m.sm"), prism_compatibility=True)
    asked = ('LRA=? ["down"]', 'T=? [F "down"]', f'P=? [F<={HOURS} "down"]')[PARTS.index(part)]
    (question,) = stormpy.parse_properties(asked, program)
    model = stormpy.build_model(program, [question])
    return [stormpy.model_checking(model, question).get_value(model.initial_states[0])]


def by_scipy(*_):
    import numpy as np
    from scipy.linalg import expm, solve

    number, rates = {state: n for n, state in enumerate(STATES)}, np.zeros((len(STATES),) * 2)
    for source, target, _, rate in transitions():
        rates[number[source], number[target]] = rate
    rates -= np.diag(rates.sum(axis=1))
    up = np.array([UNITS not in state for state in STATES])
    long_run = solve(np.vstack([np.ones(len(up)), rates.T[1:]]), np.eye(len(up))[0])
    mttf = solve(-rates[up][:, up], np.ones(up.sum()))[0]
    return [long_run[~up].sum(), mttf, expm(rates * up[:, None] * HOURS)[0, ~up].sum()]


def timed(*command):
    """The median CPU time of whole processes on one thread, and what the last one printed."""
    times, one_thread = [], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for _ in range(RUNS):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        printed = subprocess.check_output(command, text=True, env=one_thread, timeout=PATIENCE)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return statistics.median(times), printed


def main(python=sys.executable):
    peers = [(sys.executable, "scipy", "all")]
    if not subprocess.run([python, "-c", "import stormpy"], capture_output=True).returncode:
        peers += [(python, "storm", part) for part in PARTS]
    print(f"{len(STATES)} states, {len(list(transitions()))} transitions; {', '.join(PARTS)}")
    print("exact unavailability", exact_unavailability())
    with tempfile.TemporaryDirectory() as folder:
        write_case(Path(folder))
        check = "-m", "safetycase", "check", "--format", "json"
        seconds, printed = timed(sys.executable, *check, folder)
        values = json.loads(printed)["cases"]["groups"]["values"]
        print(f"safetycase {seconds:.1f} s", [values[f"m.{part}"]["value"] for part in PARTS])
        for program, peer, part in peers:
            try:
                seconds, printed = timed(program, __file__, "--peer", peer, folder, part)
                print(f"{peer}, {part}: {seconds:.1f} s", printed.splitlines()[-1])
            except subprocess.TimeoutExpired:
                print(f"{peer}, {part}: no result in {PATIENCE} s")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peer"]:
        solver = {"storm": by_storm, "scipy": by_scipy}[sys.argv[2]]
        print([float(each) for each in solver(Path(sys.argv[3]), sys.argv[4])])
    else:
        main(*sys.argv[1:])
