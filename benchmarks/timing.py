"""Starts the programs in turn, and gathers their times and answers."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.towers import Job, Keys

ROOT = Path(__file__).parent.parent
US = "crossframe"
SLOW = 10.0  # seconds; a longer run is made once
START_UP = 5.0  # seconds on top of the cap, for imports and the description


class RunFailed(Exception):
    """A program stopped without an answer."""


@dataclass(frozen=True)
class Settings:
    peers: Mapping[str, str]  # the Python of each
    quick: bool = False
    repeats: int = 3
    cap: float = 150.0


@dataclass(frozen=True)
class Run:
    seconds: float
    peak: float = 0.0  # bytes
    idle: float = 0.0  # bytes, after the imports
    step_seconds: float = 0.0
    answers: Keys = field(default_factory=dict)
    capped: bool = False


def execute(command: list[str], timeout: float | None = None) -> str:
    """What the command prints."""
    done = subprocess.run(command, cwd=ROOT, capture_output=True, timeout=timeout, check=False)
    if done.returncode:
        complaint = done.stderr.decode(errors="replace")[-2000:]
        raise RunFailed(f"{' '.join(command[:4])} ended with {done.returncode}:\n{complaint}")
    return done.stdout.decode(errors="replace")


def run_once(program: str, job: Job, settings: Settings) -> Run:
    python = settings.peers.get(program, sys.executable)
    with tempfile.TemporaryDirectory() as folder:
        out = str(Path(folder, "run.npz"))
        command = [python, "-m", "benchmarks.worker", program, json.dumps(asdict(job)), out]
        try:
            execute(command, None if program == US else settings.cap + START_UP)
        except subprocess.TimeoutExpired:
            return Run(settings.cap, capped=True)
        with np.load(out) as file:
            answers = dict(file)
    seconds, peak, idle = (float(answers.pop(key)) for key in ("seconds", "peak", "idle"))
    step_seconds = float(answers.pop("step_seconds", 0))
    return Run(seconds, peak, idle, step_seconds, answers)


def in_turn(runners: Mapping[str, Callable[[], Run]], repeats: int) -> dict[str, list[Run]]:
    """Round after round, so that a busy spell of the machine falls on all alike."""
    runs: dict[str, list[Run]] = {name: [] for name in runners}
    for _ in range(repeats):
        for name, runner in runners.items():
            if not any(run.capped or run.seconds > SLOW for run in runs[name]):
                runs[name].append(runner())
    return runs


def summary(runs: list[Run], steps_left_out: int = 0) -> Keys:
    times = [run.seconds + steps_left_out * run.step_seconds for run in runs]
    return {
        "seconds": median(times),
        "times": times,
        "capped": any(run.capped for run in runs),
        "peak_mb": max(run.peak for run in runs) / 1e6,
        "added_mb": max(run.peak - run.idle for run in runs) / 1e6,
    }


def difference(ours: Keys, theirs: Keys) -> float:
    """The worst relative difference. End forces pass through zero, so theirs is to the largest."""
    worst = []
    for name, reference in theirs.items():
        if np.shape(ours[name]) != np.shape(reference):
            raise RunFailed(f"the programs gave different numbers of {name}")
        scale = np.abs(reference).max() if name == "end_forces" else np.abs(reference)
        worst.append(np.max(np.abs(ours[name] - np.asarray(reference)) / scale))
    return float(np.max(worst))
