"""Running tasks on dask.distributed, which hands a lost worker's tasks to the others."""

import contextlib
import logging
import secrets
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from femcore.errors import StudyError
from femcore.studies.execution import Task, execute, failed

Outcome = dict[str, Any]
INSTALL = 'Install dask, with pip install "dask[distributed]".'
_PATIENCE = 15  # seconds for a scheduler to answer
_RESUME = "What was finished is saved: run the study again to resume."


@contextlib.contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    import dask
    import distributed

    library: Any = distributed
    with contextlib.ExitStack() as stack:
        address = scheduler
        if scheduler is None:
            stack.enter_context(dask.config.set({"distributed.admin.tick.limit": "1h"}))
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            try:
                cluster = library.LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    memory_limit=0,  # a run cannot be spilled, so a paused worker would never go on
                    local_directory=folder,
                    silence_logs=logging.CRITICAL,
                    death_timeout=120,
                )
            except (RuntimeError, OSError) as error:
                raise StudyError(
                    f"The workers did not start ({error}). In a script, call femcore.study under "
                    '`if __name__ == "__main__":`; or pass workers=0 to run in this process.'
                ) from error
            address = stack.enter_context(cluster)
        try:
            client = library.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise StudyError(
                f"There is no scheduler at {scheduler} ({error}). Start one with `dask scheduler`, and give "
                "its address, such as tcp://HOST:8786."
            ) from None
        yield stack.enter_context(client)


def _outcome(future: Any) -> Outcome | None:
    """None if its worker went before the answer was fetched, so that it is being run again."""
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result(timeout=1 if future.status != "finished" else 60)
    except TimeoutError:
        return None
    except KilledWorker:
        return failed("Every worker that tried it died, perhaps for lack of memory.", lasting=False)
    except (CancelledError, OSError) as error:
        raise StudyError(f"The scheduler has gone. {_RESUME}") from error
    except Exception as error:
        raise StudyError(
            f"A worker could not take up its run ({type(error).__name__}: {error}). Install the same femcore "
            f"on every worker. {_RESUME}"
        ) from error
    return outcome


def on_cluster(
    tasks: Iterator[tuple[str, Task]],
    scheduler: str | None,
    workers: int,
    take: Callable[[str, Outcome], None],
    idle: Callable[[], None],
) -> None:
    """Hand each outcome to ``take`` as it arrives. ``idle`` is called while there is no worker at all."""
    with _client(scheduler, workers) as client:
        pending: dict[Any, str] = {}
        batch, news = secrets.token_hex(4), threading.Event()
        while True:
            try:
                cores = sum(client.nthreads().values())
                while len(pending) < 4 * cores + 4 and (entry := next(tasks, None)):
                    future = client.submit(execute, entry[1], key=f"femcore-{batch}{entry[0]}")
                    future.add_done_callback(lambda _: news.set())
                    pending[future] = entry[0]
            except Exception as error:
                if client.status == "running" and not isinstance(error, CancelledError | OSError):
                    raise
                raise StudyError(f"The scheduler has gone. {_RESUME}") from error
            if not pending:
                return
            if not cores:
                idle()
            news.wait(1)
            news.clear()
            for future in [future for future in pending if future.done()]:
                if (outcome := _outcome(future)) is not None:
                    take(pending.pop(future), outcome)
