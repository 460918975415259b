"""The pushes of a set, several at a time. They share nothing that they write, so their order is no matter."""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TypeVar

Outcome = TypeVar("Outcome")
Report = Callable[[float], None]

_MEMBERS_PER_THREAD = 150  # with fewer, threads spend their time waiting for the interpreter
_MOST = 8


class _Abandoned(Exception):
    """Another push has failed, or the user has interrupted."""


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def quiet_blas() -> AbstractContextManager[object]:
    """Within this block BLAS has one thread. Its idle ones would spin, and take cores from ours."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limits


def worthwhile_threads(members: int, allowed: int) -> int:
    """How many pushes to run at once."""
    return max(1, min(allowed, members // _MEMBERS_PER_THREAD, _MOST))


def side_by_side(jobs: Sequence[Callable[[Report], Outcome]], threads: int, report: Report) -> list[Outcome]:
    """Run the jobs. ``report`` gets the share of the whole that is done, always in the caller's thread."""
    shares, stop = [0.0] * len(jobs), threading.Event()

    def run(index: int) -> Outcome:
        def note(share: float) -> None:
            if stop.is_set():
                raise _Abandoned
            shares[index] = share
            if threads == 1:
                report(sum(shares) / len(jobs))

        outcome = jobs[index](note)
        shares[index] = 1.0
        return outcome

    if threads == 1:
        return [run(index) for index in range(len(jobs))]
    from concurrent.futures import ThreadPoolExecutor, wait

    outcomes = []
    with quiet_blas(), ThreadPoolExecutor(threads) as pool:
        try:
            for future in [pool.submit(run, index) for index in range(len(jobs))]:
                while wait([future], 0.2).not_done:
                    report(sum(shares) / len(jobs))
                outcomes.append(future.result())
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return outcomes
