"""Talking to the terminal: consoles, refusals, Ctrl-C and the progress bar."""

import contextlib
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FrameType

import typer
from rich.console import Console
from rich.text import Text

from femcore.errors import FemcoreError, MechanismError, ModelError

DIFFERENT, REFUSED, NOT_CONVERGED, INTERRUPTED = 1, 2, 3, 130

_WIDTH_OF_A_PIPE = 120
_SHOW_CURSOR = "\x1b[?25h"


def tolerate_any_encoding() -> None:
    """Make a name that the console cannot encode come out escaped, not as a crash."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def console(stderr: bool = False) -> Console:
    """A console that prints text as it is: names may hold brackets and colons."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() or "COLUMNS" in os.environ else _WIDTH_OF_A_PIPE
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def say(message: str) -> None:
    """Print one line on standard output, unbroken so that a path can be copied."""
    console().print(message, soft_wrap=True)


def warn(message: str) -> None:
    """Print a warning on standard error."""
    console(stderr=True).print(Text.assemble(("warning: ", "yellow"), message), soft_wrap=True)


def complain(message: str) -> None:
    """Print an error on standard error."""
    console(stderr=True).print(Text.assemble(("error: ", "bold red"), message), soft_wrap=True)


def _leave_at_once(number: int, frame: FrameType | None) -> None:
    # A KeyboardInterrupt inside LLVM's, HDF5's or VTK's callbacks is lost, or comes out as another error.
    os.write(2, ((f"{_SHOW_CURSOR}\n" if os.isatty(2) else "") + "Interrupted.\n").encode())
    os._exit(INTERRUPTED)


@contextlib.contextmanager
def _on_interrupt(handler: Callable[[int, FrameType | None], object] | signal.Handlers) -> Iterator[None]:
    ignored = signal.getsignal(signal.SIGINT) in (signal.SIG_IGN, None)  # as in a background job
    if ignored or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def tidy_interrupts() -> contextlib.AbstractContextManager[None]:
    """Within this block Ctrl-C unwinds normally, so that a half-written file is removed."""
    return _on_interrupt(signal.default_int_handler)


def window_interrupts() -> contextlib.AbstractContextManager[None]:
    """Within this block Ctrl-C ends the process by itself: no Python runs while VTK waits on its window."""
    return _on_interrupt(signal.SIG_DFL)


@contextlib.contextmanager
def refusals(file: Path) -> Iterator[None]:
    """Turn refusals and Ctrl-C into a plain message and an exit status."""
    try:
        with _on_interrupt(_leave_at_once):
            yield
    except FemcoreError as error:
        unplaced = isinstance(error, ModelError) and file.name not in str(error)
        complain(f"{file}: {error}" if unplaced else str(error))
        if isinstance(error, MechanismError) and str(error).startswith("The structure is a mechanism"):
            console(stderr=True).print(f"See it move: femcore view {file} --show mechanism", soft_wrap=True)
        raise typer.Exit(REFUSED) from None
    except MemoryError:
        complain(f"{file}: there is not enough memory. Ask for fewer steps, modes or analyses (--only).")
        raise typer.Exit(REFUSED) from None
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None


@contextlib.contextmanager
def progress_bar(tenths: bool = False) -> Iterator[Callable[[str, float], None]]:
    """Yield a callback for (label, fraction). A terminal gets a bar; a log gets a line per label, or
    with ``tenths`` one for each tenth of the work."""
    errors = console(stderr=True)
    if not errors.is_interactive:
        seen: set[str] = set()

        def log(label: str, fraction: float) -> None:
            label += f": {int(10 * fraction) / 10:.0%}" * tenths
            if label not in seen:
                seen.add(label)
                errors.print(f"{label} ...", soft_wrap=True)

        yield log
        return

    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns, console=errors, transient=True, redirect_stdout=False, refresh_per_second=4
    ) as bar:
        task = bar.add_task("starting", total=1.0)
        yield lambda label, fraction: bar.update(task, description=label, completed=min(fraction, 0.999))
