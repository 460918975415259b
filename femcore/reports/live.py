"""The views in three dimensions that the HTML report offers."""

from collections.abc import Iterator
from functools import partial

from femcore.reports.analyses import governing_run, runs_of
from femcore.reports.document import Document, Live
from femcore.results import AssessmentResult, MechanismResult, ModalResult, PushoverResult, Results
from femcore.results.finding import Finding
from femcore.results.mechanism_records import MechanismBlocks
from femcore.view.overturning import overturning_scene
from femcore.view.reel import Reel, reel_of
from femcore.view.request import Request, build_scene, offers
from femcore.view.scene import Scene
from femcore.view.web import WebView

_MOST_VIEWS, _MOST_STILLS, _TURNS = 12, 6, 10


def _overturning(blocks: MechanismBlocks, frame: int) -> Scene:
    return overturning_scene("", blocks, frame / _TURNS)


def _stills(results: Results, requests: list[Request]) -> Reel:
    """Separate pictures as the frames of one reel, each under its own title."""

    def scene(frame: int) -> Scene:
        drawn = build_scene(results, requests[frame])
        drawn.captions[:0] = [drawn.title] * (requests[frame].what == "mode")
        return drawn

    return Reel(len(requests), scene)


def _reels(document: Document, results: Results) -> Iterator[tuple[int, str, Reel]]:
    """Each with its rank: what a reader most wants to see comes first."""
    say = document.say
    for name, result in results.items():
        model, runs = results.resolved.behind(name), runs_of(result)
        first = next(iter(runs.values()))
        if isinstance(result, AssessmentResult | MechanismResult):
            local = (
                result
                if isinstance(result, MechanismResult)
                else next(iter(result.mechanisms.values()), None)
            )
            if local is not None and local.blocks is not None:
                yield (
                    1,
                    f"{say('Local mechanism')}: {name}",
                    Reel(_TURNS + 1, partial(_overturning, local.blocks), _TURNS),
                )
        elif isinstance(result, ModalResult):
            modes = [Request("mode", name, mode=k + 1) for k in range(min(len(result.periods), _MOST_STILLS))]
            yield 2, f"{say('Modal analysis')}: {name}", _stills(results, modes)
        elif isinstance(first, PushoverResult) and len(first.displacement):  # a set shares its gravity
            run = governing_run(results, name)
            title = f"{say('Pushover')}: {' / '.join(filter(None, (name, run)))}"
            yield 0, title, reel_of(results, Request("hinges", name, run))
        elif not isinstance(result, Finding) and "mechanism" in offers(model, first):
            request = Request("mechanism", name, next(iter(runs)), solid=True)
            yield 3, f"{say('Mechanism')}: {name}", reel_of(results, request)
        elif loads := [k for k, own in runs.items() if getattr(own, "diagrams", None) is not None][
            :_MOST_STILLS
        ]:
            yield (
                2,
                f"{say('Static analysis')}: {name}",
                _stills(results, [Request("deformed", name, k) for k in loads]),
            )
    if results.resolved.node_names:
        yield 1, say("The model"), reel_of(results, Request("model"))


def add_live_view(document: Document, results: Results) -> None:
    """Add it, if there is anything to see."""
    found = sorted(_reels(document, results), key=lambda entry: entry[0] + 5 * (entry[2].count == 1))
    reels = {title: reel for _, title, reel in [*found[: _MOST_VIEWS - 1], *found[_MOST_VIEWS - 1 :][-1:]]}
    if reels:
        scale = results.resolved.scale
        document.blocks.append(Live(WebView.of(reels, (scale.length, scale.force), document.say).fragment()))
