"""The ``femcore`` command. This file holds only the options, so that ``--help`` loads nothing heavy."""

import gc
import os
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

import femcore
from femcore.cli import terminal

__all__ = ["main"]

app = typer.Typer(
    help="Nonlinear frame analysis for the seismic assessment of existing buildings.",
    epilog="Exit status: 0 done, collapse included; 1 a comparison failed; 2 input refused;"
    " 3 an analysis did not converge.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A TOML, JSON, MIDAS or DXF file.", readable=False)
]
ResultFile = Annotated[Path, typer.Argument(metavar="RESULTS", help="A result file.", readable=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
Accept = Annotated[
    bool,
    typer.Option(
        "--accept-omissions",
        help="Go on although a conversion leaves out stiffness, mass or load; the results will say so.",
    ),
]
Library = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="What a MIDAS file, a drawing or a mesh does not give.", readable=False
    ),
]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"femcore {femcore.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def new(
    kind: Annotated[
        str | None, typer.Argument(metavar="[KIND]", help="A starter or an example; without one, list them.")
    ] = None,
    target: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="By default <KIND>.toml here.", readable=False)
    ] = None,
) -> None:
    """Write a commented model to start from, or a worked example."""
    with terminal.refusals(target or Path(kind or "")):
        from femcore.cli.starting import write_new

        write_new(kind, target)


@app.command()
def schema(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="By default standard output.", readable=False),
    ] = None,
) -> None:
    """Write the JSON Schema of model files, for completion in an editor."""
    with terminal.refusals(output or Path()):
        from femcore.cli.starting import write_schema

        write_schema(output)


@app.command()
def run(
    model: ModelFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="RESULTS", help="The result file; by default <model>.vtkhdf here."
        ),
    ] = None,
    as_json: AsJson = False,
    modes: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Add a modal analysis called `modes`.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run just this analysis; may be repeated.")
    ] = None,
    chart: Annotated[
        bool | None,
        typer.Option(
            "--chart/--no-chart",
            help="Write <results>-capacity.png; by default if there is a pushover and no --json.",
        ),
    ] = None,
    threads: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Use at most this many cores; by default all.")
    ] = None,
    accept_omissions: Accept = False,
    library: Library = None,
) -> None:
    """Run the analyses of a model and write the result file."""
    with terminal.refusals(model):
        from femcore.cli.commands import open_model, run_model

        opened = open_model(model, accept_omissions, library)
        converged = run_model(opened, model, output, as_json, modes, only, chart, threads)
    raise typer.Exit(0 if converged else terminal.NOT_CONVERGED)


@app.command()
def check(
    model: ModelFile, as_json: AsJson = False, accept_omissions: Accept = False, library: Library = None
) -> None:
    """Report the totals and faults of a model without solving it."""
    with terminal.refusals(model):
        from femcore.cli.commands import check_model, open_model

        check_model(open_model(model, accept_omissions, library), model, as_json)


@app.command()
def report(
    file: ResultFile,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="An .html or .docx name; may be repeated. By default both, as <results> here.",
            readable=False,
        ),
    ] = None,
    language: Annotated[
        str, typer.Option("--language", "--lang", metavar="en|it", help="English or Italian.")
    ] = "en",
) -> None:
    """Write the calculation report, as a web page and as a document to edit."""
    with terminal.refusals(file):
        for path in femcore.report(file, *output or (), language=language):
            terminal.say(f"Report: {path}")


@app.command()
def study(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="STUDY | MODEL...", help="A study file, or models.", readable=False),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="By default <study>-runs here.", readable=False
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Local processes; by default one per core, and 0 for none."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler, in place of local processes.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run many samples of a model, or many models, into one table. Run it again to resume."""
    with terminal.refusals(files[0]):
        from femcore.cli.study import run_study

        complete = run_study(files, output, workers, scheduler, as_json)
    raise typer.Exit(0 if complete else terminal.NOT_CONVERGED)


@app.command()
def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A model file of any kind.", readable=False)],
    target: Annotated[
        Path | None,
        typer.Argument(
            metavar="[OUT]", help="Its ending names the format; by default <IN>.toml here.", readable=False
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Another way to give OUT.")
    ] = None,
    as_json: AsJson = False,
    accept_omissions: Accept = False,
    library: Library = None,
) -> None:
    """Convert a model between our files and other programs', and list what is not carried over."""
    if target and output:
        raise typer.BadParameter("OUT is given twice; keep one")
    with terminal.refusals(source):
        from femcore.cli.commands import convert_model

        convert_model(source, target or output, as_json, accept_omissions, library)


@app.command()
def compare(
    first: ResultFile,
    second: Annotated[
        Path | None,
        typer.Argument(
            metavar="[REFERENCE]", help="Another result file, or a CSV or XLSX table.", readable=False
        ),
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="SHARE", help="Such as 0.005 or 0.5%; by default 1%.")
    ] = None,
    analysis: Annotated[str | None, typer.Option(metavar="NAME", help="Compare only this analysis.")] = None,
    run: Annotated[str | None, typer.Option(metavar="NAME", help="Compare only this run or load.")] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The table's, if it is in doubt.")
    ] = None,
    png: Annotated[Path | None, typer.Option(metavar="PATH", help="Where to draw the curves.")] = None,
    before: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An analysis before the works; may be repeated.")
    ] = None,
    after: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An analysis after the works; may be repeated.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Set results beside a reference, and exit with 1 past the tolerance.

    With one file, or with two that both have safety indices and no option for a reference, set the indices
    before and after the works beside the code's targets.
    """
    with terminal.refusals(second or first):
        from femcore.cli.compare import compare_files

        choices = {"tolerance": tolerance, "analysis": analysis, "run": run, "decimal": decimal}
        passed = compare_files(first, second, before, after, choices, png, as_json)
    raise typer.Exit(0 if passed else terminal.DIFFERENT)


@app.command()
def export(
    file: ResultFile,
    target: Annotated[
        Path | None,
        typer.Argument(
            metavar="[OUT]", help="An .xlsx or .csv name; by default <RESULTS>.xlsx here.", readable=False
        ),
    ] = None,
    table: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this table; may be repeated.")
    ] = None,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV with decimal commas and semicolons.")
    ] = False,
) -> None:
    """Write the result tables as a workbook, or as CSV files."""
    with terminal.refusals(file):
        results = femcore.Results.load(file)
        with terminal.tidy_interrupts():
            target = target or Path(f"{file.stem}.xlsx")
            written = femcore.export(results, target, tables=table or (), decimal_comma=decimal_comma)
        terminal.say("\n".join(f"Tables: {path}" for path in written))


@app.command()
def panels(
    file: ResultFile,
    analysis: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the first pushover with panels.")
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="NAME", help="One run of a set; by default the first.")
    ] = None,
    step: Annotated[
        str | None,
        typer.Option(
            "--step", metavar="STEP", help="A step (0 is gravity), peak, last or, by default, ultimate."
        ),
    ] = None,
    wall: Annotated[str | None, typer.Option(metavar="NAME", help="One wall; by default all.")] = None,
    as_json: AsJson = False,
) -> None:
    """List each masonry pier and spandrel of a pushover: forces, strengths, mode, drift and clause."""
    with terminal.refusals(file):
        from femcore.cli.panels import list_panels

        list_panels(file, analysis, run, step, wall, as_json)


@app.command()
def view(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A result file or a model.", readable=False)],
    show: Annotated[
        str | None,
        typer.Option(
            metavar="WHAT",
            help="model, deformed, mode, hinges, curve, mechanism, n, vy, vz, t, my or mz;"
            " for blocks also elevation, thrust, thrust_range, joints, stress or spreading;"
            " for masonry walls, walls or damage;"
            " for shells, shell_nx, shell_mx and so on; for soil, piles, beds or soil_curves;"
            " for an assessment, spectra or performance.",
        ),
    ] = None,
    analysis: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the first that has what is shown.")
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="NAME", help="One run of a set; by default the first.")
    ] = None,
    mode: Annotated[int | None, typer.Option(metavar="N", help="The mode, counted from 1.")] = None,
    step: Annotated[
        str | None,
        typer.Option(
            "--step", metavar="STEP", help="A pushover step (0 is gravity), peak, ultimate or last."
        ),
    ] = None,
    scale: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="On displacements, or on the usual size of modes and diagrams."),
    ] = None,
    labels: Annotated[bool, typer.Option("--labels", help="Name the nodes, members and joints.")] = False,
    axes: Annotated[bool, typer.Option("--axes", help="Draw the local axes of members and joints.")] = False,
    arch: Annotated[
        str | None, typer.Option(metavar="NAME", help="The arch of a flat picture; by default all.")
    ] = None,
    wall: Annotated[
        str | None, typer.Option(metavar="NAME", help="The wall of a flat picture; by default all.")
    ] = None,
    surface: Annotated[
        str | None, typer.Option(metavar="NAME", help="The surface or group of a contour; by default all.")
    ] = None,
    solid: Annotated[
        bool, typer.Option("--solid", help="Draw thrust, mechanism or damage in three dimensions.")
    ] = False,
    no_tension: Annotated[
        bool, typer.Option("--no-tension", help="Draw the run without joint tension.")
    ] = False,
    sections: Annotated[bool, typer.Option("--sections", help="Draw members and shells as solids.")] = False,
    load: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw this case or combination on the model.")
    ] = None,
    png: Annotated[Path | None, typer.Option(metavar="PATH", help="Write a PNG and open no window.")] = None,
    gif: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write a mode, pushover or mechanism as an animation.")
    ] = None,
    series: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write a mode or pushover as a .vtkhdf time series.")
    ] = None,
    accept_omissions: Accept = False,
    library: Library = None,
) -> None:
    """Draw a model or its results, in a window or as a PNG."""
    written = {"Picture": png, "Animation": gif, "Time series": series}
    with terminal.refusals(file), nullcontext() if any(written.values()) else terminal.window_interrupts():
        from femcore import view as pictures
        from femcore.cli.commands import open_file, parse_step

        pictures.show(
            open_file(file, accept_omissions, library),
            show,
            analysis=analysis,
            run=run,
            mode=mode,
            step=parse_step(step),
            scale=scale,
            labels=labels,
            axes=axes,
            arch=arch,
            wall=wall,
            surface=surface,
            solid=solid,
            no_tension=no_tension,
            png=png,
            sections=sections,
            load=load,
            gif=gif,
            series=series,
        )
        for kind, path in written.items():
            if path is not None:
                terminal.say(f"{kind}: {path}")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    terminal.tolerate_any_encoding()
    if arguments is not None:
        app(arguments, prog_name="femcore")
    # The process is ours. Idle BLAS threads would take cores from the solver, and the collector would go
    # through the libraries' many objects again and again as they load, and once more on the way out.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    try:
        app(prog_name="femcore")
    finally:
        gc.freeze()
