"""The ``femcore panels`` command."""

from pathlib import Path

from femcore.cli import panel_tables, terminal
from femcore.cli.commands import has_panels, open_file, parse_step, print_json
from femcore.errors import ModelError, some
from femcore.results import PushoverResult, Results
from femcore.results.lookup import NoSuchResult
from femcore.results.panel_lookup import every_panel
from femcore.results.plain import plain
from femcore.view.facades import facades_of
from femcore.view.request import Request, first_run, model_of
from femcore.view.situation import chosen_step


def list_panels(
    path: Path, analysis: str | None, run: str | None, step: str | None, wall: str | None, as_json: bool
) -> None:
    """``femcore panels``."""
    results = open_file(path)
    if not isinstance(results, Results):
        raise ModelError(
            "this is a model, not a result file. Run it with `femcore run`, and give the results."
        )
    pushes = [names[0] for names, result in results.runs() if has_panels(result)]
    if not pushes or (analysis in results and analysis not in pushes):
        holder = path if analysis is None else f"Analysis {analysis!r}"
        remedy = (
            f"Choose from: {some(dict.fromkeys(pushes))}." if pushes else "Run one that stands under gravity."
        )
        raise NoSuchResult(f"{holder} has no pushover steps with masonry piers or spandrels. {remedy}")
    request = Request("damage", analysis, run)
    model, (title, push) = model_of(results, request)[0], first_run(results, request)
    assert isinstance(push, PushoverResult) and push.panels is not None
    number = chosen_step(push, parse_step(step))[0]
    states = every_panel(push.panels, number)
    members = [member for facade in facades_of(model, wall) for member in facade.pieces.member if member >= 0]
    states = {model.members.names[member]: states[model.members.names[member]] for member in members}
    if push.status == "not_converged":
        terminal.warn(f"{title} did not converge: its last step is not a capacity.")
    if as_json:
        point = {"displacement": push.displacement[number], "base_shear": push.base_shear[number]}
        print_json(plain({"run": title, "status": push.status, "step": number, **point, "panels": states}))
    else:
        panel_tables.print_panels(terminal.console(), model, title, push, parse_step(step), states)
