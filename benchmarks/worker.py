"""One timed run of one program, in a process of its own: worker PROGRAM JOB_AS_JSON OUT.npz"""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from time import perf_counter

import numpy as np

from benchmarks.towers import Job, Keys, describe


def solver(program: str) -> Callable[[Job, Keys], Keys]:
    if program in ("openseespy", "xara"):
        return partial(import_module("benchmarks.with_opensees").solve, program)
    return import_module(f"benchmarks.with_{program}").solve


def peak_bytes() -> int:
    if sys.platform == "linux":  # getrusage would count the parent's memory too
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        return import_module("psutil").Process().memory_info().peak_wset
    resource = import_module("resource")
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main(program: str, job: Job, out: str) -> None:
    solve = solver(program)
    # A tiny model first, so that no program is charged for imports that it puts off.
    tiny = replace(job, bays=1, storeys=4, modes=2, cases=4, steps=4)
    solve(tiny, describe(tiny))
    idle = peak_bytes()
    keys = describe(job)
    start = perf_counter()
    answers = solve(job, keys)
    seconds = perf_counter() - start
    np.savez(out, seconds=seconds, peak=peak_bytes(), idle=idle, **answers)


if __name__ == "__main__":
    main(sys.argv[1], Job(**json.loads(sys.argv[2])), sys.argv[3])
