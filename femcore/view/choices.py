"""What the viewer's window offers, and what is chosen in it. None of this needs a graphics library."""

from dataclasses import replace

from femcore.model import Model
from femcore.results import LimitResult, ModalResult, PushoverResult, Results
from femcore.results.finding import Finding
from femcore.view.reel import Reel, reel_of
from femcore.view.request import FLAT, SOLID_TOO, Request, first_run, model_of, offers, subject_of

MODEL, NO_LOAD = "(model)", "(no load)"
SWITCHES = ("sections", "labels", "axes")


class Choices:
    """A request that can be changed one menu at a time, and always stays one that can be drawn."""

    def __init__(self, source: Model | Results, request: Request) -> None:
        self.source, self._pictures = source, dict[tuple[str, ...], list[str]]()
        for names, result in source.runs() if isinstance(source, Results) else ():
            assert isinstance(source, Results)
            pictures = () if isinstance(result, Finding) else offers(source.resolved.behind(names[0]), result)
            if isinstance(result, PushoverResult) and not len(result.displacement):
                pictures = ("mechanism",) * (result.mechanism is not None)
            elif getattr(result, "displacements", ()) is None or isinstance(result, LimitResult):
                stands = isinstance(result, LimitResult)
                pictures = tuple(what for what in pictures if stands or what == "mechanism")
            if solid := [what for what in pictures if what not in FLAT or what in SOLID_TOO]:
                self._pictures[names] = solid
        self._loose = isinstance(source, Model) and request.what == "mechanism"
        self._set(request)

    def _set(self, request: Request) -> None:
        what = subject_of(self.source, request)
        if what != "model" and isinstance(self.source, Results):
            result = first_run(self.source, request)[1]
            names = next(
                k
                for k, own in self.source.runs()
                if result is own or result is getattr(own, "no_tension", None)
            )
            request = replace(request, analysis=names[0], run=names[1] if names[1:] else None)
        request = replace(request, what=what, solid=what in SOLID_TOO)
        reel = reel_of(self.source, request)
        reel.scene(reel.first)  # a refusal leaves everything as it was
        self.request, self.frame = request, reel.first
        self.reel: Reel = reel
        self.model = model_of(self.source, request)[0]

    @property
    def solved(self) -> bool:
        """Whether a result is shown."""
        return isinstance(self.source, Results) and self.request.what != "model"

    def menus(self) -> dict[str, tuple[str, list[str]]]:
        """Each menu's choice, and all its entries."""
        request, analyses = self.request, dict.fromkeys(names[0] for names in self._pictures)
        menus = {"analysis": (str(request.analysis) if self.solved else MODEL, [MODEL, *analyses])}
        if not self.solved:
            if self._loose:
                menus["show"] = str(request.what), ["mechanism", "model"]
            if request.what == "model":
                menus["load"] = (
                    request.load or NO_LOAD,
                    [NO_LOAD, *self.model.cases, *self.model.combinations],
                )
            return menus
        if request.run is not None:
            menus["run"] = request.run, [k[1] for k in self._pictures if k[0] == request.analysis]
        result = first_run(self.source, request)[1]
        if isinstance(result, ModalResult):
            menus["mode"] = str(request.mode or 1), [str(k + 1) for k in range(len(result.periods))]
        else:
            names = (str(request.analysis), *[request.run] * (request.run is not None))
            menus["show"] = str(request.what), self._pictures[tuple(map(str, names))]
        return menus

    def choose(self, menu: str, entry: str) -> None:
        """Take one entry of a menu, and keep as much of the rest as still applies."""
        old, frame = self.request, self.frame
        kept = Request(labels=old.labels, axes=old.axes, memo=old.memo)
        if menu == "analysis" and entry == MODEL:
            self._set(replace(kept, what="model", sections=True))
        elif menu in ("analysis", "run"):
            names = (str(old.analysis), entry)
            if menu == "analysis":
                names = next(k for k in self._pictures if k[0] == entry)  # type: ignore[assignment]
            what = old.what if old.what in self._pictures[names] else self._pictures[names][0]
            self._set(replace(kept, what=what, analysis=names[0], run=names[1] if names[1:] else None))
        elif menu == "show":
            count = self.reel.count
            self._set(
                replace(kept, what=entry, analysis=old.analysis, run=old.run, no_tension=old.no_tension)
            )
            self.frame = frame if self.reel.push is not None and self.reel.count == count else self.frame
        elif menu == "mode":
            self._set(replace(old, mode=int(entry)))
        else:
            self._set(replace(old, load=None if entry == NO_LOAD else entry))

    def turn(self, menu: str, by: int) -> None:
        """Take a menu's next entry, or the one before."""
        if menu in (menus := self.menus()):
            chosen, entries = menus[menu]
            self.choose(menu, entries[(entries.index(chosen) + by) % len(entries)])

    def switches(self) -> dict[str, bool]:
        """Those that apply, and whether each is on."""
        if self.request.surface is not None:
            return {}
        return {name: getattr(self.request, name) for name in SWITCHES[self.request.what != "model" :]}

    def switch(self, name: str) -> None:
        """Turn one on or off."""
        if name in (switches := self.switches()):
            frame, on = self.frame, not switches[name]
            self._set(replace(self.request, **{name: on}))  # type: ignore[arg-type]
            self.frame = frame
