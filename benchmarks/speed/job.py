"""Time one solver on one piece of work, in a process of its own.

Standard input holds the pickled (module, function, argument lists, processes). The last
line of standard output is the result as JSON.
"""

import importlib
import json
import multiprocessing
import os
import pickle
import resource
import sys
import time


def main():
    module, name, calls, processes = pickle.load(sys.stdin.buffer)
    solver = importlib.import_module(module)
    solver.uniform(2)  # Loads what is imported on first use, outside the timing.
    function = getattr(solver, name)

    started, used = time.perf_counter(), sum(os.times()[:4])
    if processes == 1:
        values = [function(*call) for call in calls]
    else:
        with multiprocessing.get_context("fork").Pool(processes) as pool:
            values = pool.starmap(function, calls, chunksize=1)
    seconds, cpu = time.perf_counter() - started, sum(os.times()[:4]) - used

    own, worker = (
        resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    memory = max(own, processes * worker)
    print(json.dumps([values, seconds, cpu, memory]))


if __name__ == "__main__":
    main()
