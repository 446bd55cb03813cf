"""Time a 21 × 21 map of `woodfem sweep` against a plain loop over its points.

    python benchmarks/sweep_map.py

The exit status is 1 if any two values differ by more than their bars.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time

from fem.threads import one_core
from verification.specimens import block

JOBS = 2
STRIDE = 11
MAPS = {
    "whole log": ("-5:5:21", "-5:5:21"),
    "one quarter, with no mirror images": ("0:5:21", "0:5:21"),
    "close about the pith": ("-1:1:21", "-1:1:21"),
}
# The workers are joined, since only then does their time count as the children's.
PROGRAM = """
import sys, verification.cli
from joblib.externals.loky import get_reusable_executor
status = verification.cli.main(sys.argv[1:])
get_reusable_executor(reuse=True).shutdown(wait=True)
sys.exit(status)
"""


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def swept(x, y):
    """The whole command, from a cold start, with its table and its picture."""
    words = f"sweep block --material sugi --size 1,2 --vary x={x} --vary y={y} "
    words += f"--jobs {JOBS} --csv map.csv --plot map.png --json"
    command = [sys.executable, "-c", PROGRAM, *words.split()]
    started, before = time.perf_counter(), children_seconds()
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run(command, cwd=folder, capture_output=True, check=True)
    wall, cpu = time.perf_counter() - started, children_seconds() - before
    return json.loads(run.stdout)["rows"], wall, cpu


def looped(rows):
    """Whether their own solves confirm a sample, and the CPU seconds scaled to all."""
    sample = rows[::STRIDE]
    started, agree = time.process_time(), True
    with one_core():
        for row in sample:
            own = block("sugi", (1, 2), tuple(row["parameters"].values()), bounds=False)
            agree &= abs(own.value - row["value"]) <= own.error + row["error"]
    return agree, (time.process_time() - started) * len(rows) / len(sample)


def main():
    print(f"{'map':36}{'wall s':>8}{'CPU s':>8}{'loop CPU s':>12}{'CPU ratio':>11}")
    status = 0
    for name, ranges in MAPS.items():
        rows, wall, cpu = swept(*ranges)
        agree, loop = looped(rows)
        figures = f"{wall:8.1f}{cpu:8.1f}{loop:12.1f}{cpu / loop:11.2f}"
        print(f"{name:36}{figures}{'' if agree else '  DISAGREE'}", flush=True)
        status |= not agree
    return status


if __name__ == "__main__":
    sys.exit(main())
