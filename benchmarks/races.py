"""The workloads on which crossframe is timed against the peers."""

import json
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from subprocess import TimeoutExpired
from time import perf_counter

import numpy as np

from benchmarks.timing import US, Run, Settings, difference, execute, in_turn, run_once, summary
from benchmarks.towers import Job, Keys, describe
from benchmarks.with_opensees import set_up

SAME = 1e-6  # between two programs that solve the same equations
SUPERPOSED = 0.01  # between modal superposition and Newmark's method
PEER_STEPS = 200


@dataclass(frozen=True)
class Workload:
    title: str
    job: Job
    small: Job
    targets: tuple[float, float]  # against OpenSeesPy, and against the fastest peer
    not_pynite: str = ""  # why Pynite sits it out


WORKLOADS = {
    "mid": Workload("Mid tower, 12 modes", Job("modes", 6, 30), Job("modes", 2, 6), (3, 1.5)),
    "tall": Workload(
        "Tall tower, 12 modes", Job("modes", 15, 60), Job("modes", 3, 10), (15, 3), "too slow"
    ),
    "wide": Workload(
        "Wide block, 12 modes", Job("modes", 40, 6), Job("modes", 5, 2), (8, 3), "too slow"
    ),
    "rigid": Workload(
        "Tall tower with rigid floors, 30 modes",
        Job("modes", 15, 60, rigid_floors=True, modes=30),
        Job("modes", 2, 24, rigid_floors=True, modes=30),
        (20, 5),
        "no rigid floors",
    ),
    "combinations": Workload(
        "Mid tower, 24 combinations, all end forces",
        Job("combinations", 6, 30),
        Job("combinations", 2, 4),
        (5, 5),
    ),
    "newmark": Workload(
        "Mid tower, Newmark, 4,000 steps",
        Job("newmark", 6, 30),
        Job("newmark", 2, 12, steps=400),
        (8, 8),
        "no time history",
    ),
    "superposition": Workload(
        "The same by superposing 60 modes",
        Job("superposition", 6, 30, modes=60),
        Job("superposition", 2, 12, modes=60, steps=400),
        (100, 100),
        "no time history",
    ),
}


def race(workload: Workload, settings: Settings, earlier: dict[tuple[str, Job], list[Run]]) -> Keys:
    """Time one workload. `earlier` gathers the runs, which the two time histories share."""
    job = workload.small if settings.quick else workload.job
    stepping = job.task in ("newmark", "superposition")
    direct = Job("newmark", job.bays, job.storeys, steps=job.steps)
    theirs = replace(direct, steps=PEER_STEPS) if stepping else job
    skipped = {"pynite": workload.not_pynite} if workload.not_pynite else {}
    peers = [peer for peer in settings.peers if peer not in skipped]
    jobs = {US: job} | dict.fromkeys(peers, theirs)
    due = {p: partial(run_once, p, j, settings) for p, j in jobs.items() if (p, j) not in earlier}
    earlier |= {(p, jobs[p]): runs for p, runs in in_turn(due, settings.repeats).items()}

    def answers(program: str, of: Job) -> Keys:
        if (program, of) not in earlier:
            earlier[program, of] = [run_once(program, of, settings)]
        return earlier[program, of][0].answers

    checks = {
        peer: _check(answers(US, theirs), answers(peer, theirs), SAME)
        for peer in peers
        if answers(peer, theirs)
    }
    if job.task == "superposition":
        checks["our Newmark"] = _check(answers(US, job), answers(US, direct), SUPERPOSED)
    notes = [f"{p} with {' and '.join(set_up(p, job))}" for p in peers if p != "pynite"]
    if stepping:
        notes.append(f"the peers' Newmark is scaled from {PEER_STEPS} steps, and compared on those")
    if job.task == "combinations":
        notes.append(f"the peers solve the {job.cases} load cases, and NumPy combines them")
    return {
        "title": f"{workload.title} ({job.dofs:,} DOFs)",
        "targets": workload.targets,
        "programs": {p: summary(earlier[p, j], job.steps - j.steps) for p, j in jobs.items()},
        "skipped": skipped,
        "checks": checks,
        "notes": notes,
    }


def command(settings: Settings) -> Keys:
    """Wall time of the whole command, imports and all, against that of an OpenSeesPy script."""
    job = Job("modes", 2, 6) if settings.quick else Job("modes", 10, 40)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "tower.json")
        model.write_text(json.dumps(describe(job)), encoding="utf-8")
        ours = [sys.executable, "-c", "from crossframe.cli import main; main()", "modes"]
        runners = {US: partial(_wall_time, [*ours, str(model), "-n", "12", "--json"], None)}
        if python := settings.peers.get("openseespy"):
            script = [python, "-m", "benchmarks.with_opensees", str(model)]
            runners["openseespy"] = partial(_wall_time, script, settings.cap)
        runs = in_turn(runners, settings.repeats)
    answers = {program: found[0].answers for program, found in runs.items() if found[0].answers}
    return {
        "title": f"The whole `crossframe modes` command, from JSON ({job.dofs:,} DOFs)",
        "targets": (4, None),
        "programs": {program: summary(found) for program, found in runs.items()},
        "skipped": {},
        "checks": {p: _check(answers[US], found, SAME) for p, found in answers.items() if p != US},
        "notes": ["wall time of the process, with its imports"],
    }


def _wall_time(arguments: list[str], cap: float | None) -> Run:
    start = perf_counter()
    try:
        printed = execute(arguments, cap)
    except TimeoutExpired as late:
        return Run(late.timeout, capped=True)
    seconds = perf_counter() - start
    answers = json.JSONDecoder().raw_decode(printed, printed.index("{"))[0]
    if "analyses" in answers:
        omega = [row["omega"] for row in answers["analyses"]["modal"]["modes"]]
        answers = {"eigenvalues": np.square(omega)}
    return Run(seconds, answers=answers)


def _check(ours: Keys, theirs: Keys, tolerance: float) -> Mapping[str, float | bool]:
    gap = difference(ours, theirs)
    return {"difference": gap, "tolerance": tolerance, "passed": gap <= tolerance}
