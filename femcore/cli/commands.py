"""What the commands do."""

import contextlib
import json
import sys
from pathlib import Path

from femcore.cli import terminal
from femcore.errors import ModelError, ResultFileError, some
from femcore.io import formats
from femcore.model import Model
from femcore.results import LimitResult, PushoverResult, Results, StaticResult
from femcore.results.assessment_records import AssessmentResult
from femcore.results.atomic import require_writable, write_whole
from femcore.results.plain import plain
from femcore.results.remarks import warnings_of

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_RESULT_SUFFIXES = (".vtkhdf", ".hdf")


def run_model(
    model: Model,
    path: Path,
    output: Path | None,
    as_json: bool,
    modes: int | None,
    only: list[str] | None,
    chart: bool | None,
    threads: int | None,
) -> bool:
    """``femcore run``. Return whether every analysis converged."""
    if modes is not None:
        _add_modes(model, modes)
        only = only and [*only, "modes"]
    analyses = model.resolve().analyses
    if not analyses:
        from femcore.analyses.runner import check

        check(model)  # a mechanism is the greater fault
        raise ModelError("there is nothing to run. Add a table such as [analyses.NAME], or pass --modes N.")
    output = Path(f"{path.stem}.vtkhdf") if output is None else output
    _require_free(output, path)
    if output.suffix.lower() not in _RESULT_SUFFIXES:
        terminal.warn(f"PyVista and ParaView go by the name: they will not recognise {output}. Use .vtkhdf.")
    asked = {used for name in only or analyses for used in (name, *getattr(analyses.get(name), "needs", ()))}
    pushed = any(entry.type == "pushover" and name in asked for name, entry in analyses.items())
    if chart and not pushed:
        terminal.warn("--chart has nothing to draw: no pushover is run.")
    picture = None
    if pushed and (not as_json if chart is None else chart):
        picture = output.with_name(f"{output.stem}-capacity.png")
        _require_free(picture, path)

    with contextlib.redirect_stdout(sys.stderr), terminal.progress_bar() as progress:
        from femcore.analyses.runner import run

        results = run(model, only or None, progress, threads=threads, scratch=output.resolve().parent)
    for warning, sources in warnings_of(results).items():
        terminal.warn(f"{', '.join(sources)}: {warning}" if sources else warning)
    _write(results, output, picture)
    if as_json:
        print_json(results.summary())
    else:
        from femcore.cli import assessment_tables, tables

        tables.print_results(terminal.console(), results)
        terminal.say(f"Results: {output}" + (f"\nCapacity curves: {picture}" if picture else ""))
        if any(getattr(run, "joints", None) is not None for _, run in results.runs()):
            terminal.say(f"Thrust line: femcore view {output} --show thrust")
        if any(has_panels(run) for _, run in results.runs()):
            terminal.say(
                f"Damage maps: femcore view {output} --show damage\nEach panel: femcore panels {output}"
            )
        terminal.say(f"For the report: femcore report {output}")
        for name, result in results.items():
            if isinstance(result, AssessmentResult):
                terminal.say(assessment_tables.verdict_line(name, result))
    for names, result in results.runs():
        if (
            isinstance(result, StaticResult | PushoverResult | LimitResult)
            and result.status == "not_converged"
        ):
            terminal.complain(f"{' / '.join(names)} did not converge. {result.message}")
    return results.converged


def check_model(model: Model, path: Path, as_json: bool) -> None:
    """``femcore check``."""
    from femcore.analyses.runner import check
    from femcore.cli import tables, wall_tables
    from femcore.model.provenance import checksum

    report = check(model)
    for warning in report.warnings:
        terminal.warn(warning)
    if as_json:
        masses = {
            name: dict(zip("xyz", plain(getattr(report, name)), strict=True))
            for name in ("total_mass", "free_mass")
        }
        resolved = model.resolve()
        masonry = wall_tables.masonry_report(resolved)
        variants = {name: wall_tables.masonry_report(variant) for name, variant in resolved.variants.items()}
        if masonry or any(variants.values()):
            masses["masonry"] = plain(masonry | {"variants": variants})
        print_json(plain(report) | masses | {"checksum": checksum(model)})
    else:
        tables.print_check(terminal.console(), model, report)
        terminal.say(f"Checksum: {checksum(model)}")
        if model.resolve().has_panels:
            terminal.say(f"Equivalent frame: femcore view {path} --show walls")


def convert_model(
    source: Path, target: Path | None, as_json: bool, accept_omissions: bool, library: Path | None
) -> None:
    """``femcore convert``."""
    _require_model(source)
    if target is None:
        target = Path(f"{source.stem}.toml")
        if target.exists():
            raise ModelError(f"{target} exists already; to replace it, name it as OUT")
    with terminal.tidy_interrupts():
        done = formats.convert(source, target, accept_omissions=accept_omissions, library=library)
    for line in done.omissions:
        terminal.warn(line)
    if done.blanks:
        terminal.warn(f"{target} cannot be run until these are filled in: {some(done.blanks)}")
    if as_json:
        print_json({"counts": done.counts, "omissions": done.omissions, "blanks": done.blanks})
    else:
        counts = ", ".join(f"{name} {count}" for name, count in done.counts.items() if count)
        terminal.say(f"Model: {target}\n{counts.capitalize()}")


def has_panels(result: object) -> bool:
    return isinstance(result, PushoverResult) and result.panels is not None and len(result.displacement) > 0


def is_result_file(path: Path) -> bool:
    """By its name or by its contents."""
    return path.suffix.lower() in _RESULT_SUFFIXES or _is_hdf5(path)


def open_file(path: Path, accept_omissions: bool = False, library: Path | None = None) -> Model | Results:
    """A result file or a model, whichever ``path`` is."""
    if is_result_file(path):
        return Results.load(path)
    return open_model(path, accept_omissions, library)


def open_model(path: Path, accept_omissions: bool, library: Path | None) -> Model:
    """A model, from our own file or another program's."""
    _require_model(path)
    return formats.load(path, accept_omissions=accept_omissions, library=library)


def parse_step(step: str | None) -> int | str | None:
    """A step number if the text is one, or else the text."""
    try:
        return None if step is None else int(step)
    except ValueError:
        return step


def _is_hdf5(path: Path) -> bool:
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE
    return False


def _require_model(path: Path) -> None:
    if _is_hdf5(path):
        raise ModelError(
            "this is a result file, not a model. Give the model, or look at it with `femcore view`."
        )


def _add_modes(model: Model, modes: int) -> None:
    if "modes" in model.resolve().analyses:
        terminal.warn("--modes takes the place of the model's own analysis called `modes`.")
        model.remove("analyses", "modes")
    model.add_analysis("modes", "modal", modes=modes)


def _require_free(output: Path, model: Path) -> None:
    require_writable(output)
    if (output.exists() and output.samefile(model)) or output.suffix.lower() in (
        *formats.OWN,
        *formats.READERS,
    ):
        raise ResultFileError(
            f"Cannot write {output}: that is the name of a model file. Choose one that ends in .vtkhdf."
        )


def _write(results: Results, output: Path, picture: Path | None) -> None:
    with terminal.tidy_interrupts():
        results.save(output)
    if picture is not None:
        from femcore.view import capacity_chart, sheet

        drawn = sheet.png_of(capacity_chart(results))
        with terminal.tidy_interrupts():
            write_whole(picture, drawn)


def print_json(content: object) -> None:
    print(json.dumps(content, allow_nan=False), flush=True)
