"""The jobs in crossframe, through its public interface alone."""

import numpy as np

import crossframe
from benchmarks.towers import Job, Keys

FORCES = ["P", "V2", "V3", "T", "M2", "M3"]


def solve(job: Job, keys: Keys) -> Keys:
    results = crossframe.run(crossframe.Model(**keys))
    if not all(result.passed for result in results.values()):
        raise RuntimeError("a result failed its own checks")
    if job.task == "modes":
        return {"eigenvalues": results["modal"].modes.omega.to_numpy() ** 2}
    if job.task == "combinations":
        tables = [results[name].end_forces[FORCES].to_numpy() for name in keys["analyses"]]
        return {"end_forces": np.array(tables).reshape(len(tables), -1, 12)}
    storeys, history = results["history"].storeys, results["history"].history
    return {
        "drifts": storeys.drift[storeys.direction == "x"].to_numpy(),
        "base_shear": history.base_shear_x.abs().max(),
    }
