"""Runs cases on this machine's cores, and gives each outcome as it arrives.

loky's processes start afresh on every system and, unlike multiprocessing's, never run the
user's script again, so a script needs no main guard.
"""

import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from validation.study.cases import Case
from validation.study.measure import Job, Outcome, failure, measure

_START_UP = 1.0  # seconds of work that are done sooner than workers would start
_MOST_WORKERS = 60  # Windows cannot wait on more
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def run_locally(job: Job, cases: Iterable[Case], jobs: int | None) -> Iterator[Outcome]:
    """With no `jobs`, all cores are used unless the study is over in a moment."""
    from loky import cpu_count

    waiting, workers = deque(cases), min(jobs or cpu_count(), _MOST_WORKERS)
    patience = time.monotonic() + (0 if jobs else _START_UP)
    while waiting and (workers == 1 or len(waiting) == 1 or time.monotonic() < patience):
        yield measure(job, waiting.popleft())
    while waiting:
        # A worker that dies takes the pool with it. Running the lost cases alone finds the cause.
        for case in (yield from _pooled(job, waiting, min(workers, len(waiting)))):
            if (yield from _pooled(job, deque([case]), 1)):
                yield failure(case, "its process died, most likely for want of memory")


def _pooled(job: Job, waiting: deque[Case], workers: int) -> Generator[Outcome, None, list[Case]]:
    """Take cases from `waiting` until it is empty or the pool breaks. Returns those lost."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, env=_ONE_THREAD)
    running: dict[Future[Outcome], Case] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                future = pool.submit(measure, job, waiting[0])
                running[future] = waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield future.result()
                del running[future]
    except BrokenExecutor:
        pass
    finally:
        pool.shutdown(kill_workers=bool(running))
    return list(running.values())
