"""How crossframe's own time and memory grow. Each function gives the rows of a table."""

from dataclasses import replace
from functools import partial

from benchmarks.timing import US, Settings, in_turn, run_once, summary
from benchmarks.towers import Job, Keys


def growth(settings: Settings) -> list[Keys]:
    """Memory is counted above that of the imports, which would hide its growth."""
    bays, storeys, steps = (1, 5, 40) if settings.quick else (6, 30, 4000)
    superposed = Job("superposition", bays, storeys, modes=2 * storeys, steps=steps)
    series = {
        "Storeys, 12 modes": (Job("modes", bays, storeys), "storeys"),
        "Steps, Newmark": (Job("newmark", bays, storeys, steps=steps // 10), "steps"),
        "Steps, modal superposition": (superposed, "steps"),
        "Load cases, 6 combinations each": (Job("combinations", bays, storeys), "cases"),
    }
    rows = []
    for title, (job, key) in series.items():
        size = getattr(job, key)
        jobs = {"small": job, "large": replace(job, **{key: 10 * size})}
        runners = {name: partial(run_once, US, each, settings) for name, each in jobs.items()}
        small, large = map(summary, in_turn(runners, settings.repeats).values())
        rows.append(
            {
                "Growth in": f"{title}: {size:,} to {10 * size:,}",
                "1×, s": small["seconds"],
                "10×, s": large["seconds"],
                "Time ratio": large["seconds"] / small["seconds"],
                "1×, MB added": small["added_mb"],
                "10×, MB added": large["added_mb"],
                "Memory ratio": large["added_mb"] / small["added_mb"] if small["added_mb"] else "",
            }
        )
    return rows


def huge(settings: Settings) -> list[Keys]:
    job = Job("modes", 3, 40) if settings.quick else Job("modes", 15, 330)
    run = run_once(US, job, settings)
    title = f"{job.bays} × {job.bays} bays, {job.storeys} storeys, {job.modes} modes"
    return [{"Model": title, "DOFs": job.dofs, "Time, s": run.seconds, "Peak MB": run.peak / 1e6}]
