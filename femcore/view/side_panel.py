"""The side of the viewer's window: menus, switches, the capacity curve and what was clicked.

matplotlib draws it as one image, and ``spots`` says what a click at each place means.
"""

import warnings
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from femcore.arrays import SECTION_FORCES
from femcore.view.choices import Choices
from femcore.view.inspection import Inspection, unit_of
from femcore.view.scene import BLACK, BLUE, DARK, GREY, ORANGE, VERMILION, figure
from femcore.view.sheet import LITERAL, tidy

_ROW = 0.032
_MOST_ENTRIES = 24
_HELP = "Click a member. Arrow keys: step, quantity. Page keys: analysis."


class Spot(NamedTuple):
    """A box, in shares of the panel, and what a click in it asks for."""

    left: float
    bottom: float
    width: float
    action: tuple[
        str, str, str
    ]  # "open", "choose", "turn" or "switch"; a menu or a switch; an entry or a way

    def holds(self, x: float, y: float) -> bool:
        """Whether a point is inside."""
        return self.left <= x <= self.left + self.width and self.bottom <= y <= self.bottom + _ROW


class SidePanel:
    """One state of the panel. A menu that is ``opened`` takes the place of all below the menus."""

    def __init__(
        self,
        size: tuple[int, int],
        choices: Choices,
        opened: str | None,
        found: Inspection | None,
        alert: str,
    ) -> None:
        dpi = size[1] / 9
        self._canvas = Figure((size[0] / dpi, 9), dpi=dpi, facecolor="#F4F4F2")
        self.spots: list[Spot] = []
        self._top = 0.99
        with matplotlib.rc_context(LITERAL), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self._controls(choices, opened)
            if alert:
                self._line(alert, VERMILION)
            if opened is None:
                self._curve(choices)
                if found is not None:
                    self._inspection(choices, found)
                self._canvas.text(0.03, 0.008, _HELP, fontsize=8, color=GREY)
            drawing: Any = FigureCanvasAgg(self._canvas)
            drawing.draw()
        self.pixels = np.array(drawing.buffer_rgba())[..., :3]

    def _button(
        self, left: float, width: float, text: str, action: tuple[str, str, str], on: bool = False
    ) -> None:
        box = (left, self._top + 0.002), width - 0.01, _ROW - 0.004
        self._canvas.add_artist(Rectangle(*box, facecolor=BLUE if on else "white", edgecolor="#BBBBBB"))
        style: Any = {"ha": "center", "va": "center", "fontsize": 10, "color": "white" if on else BLACK}
        self._canvas.text(left + width / 2 - 0.005, self._top + _ROW / 2, text[:32], **style)
        self.spots.append(Spot(left, self._top, width, action))

    def _line(self, text: str, colour: str = DARK, weight: str = "normal") -> None:
        self._top -= 0.021
        self._canvas.text(0.03, self._top, text[:62], fontsize=9, color=colour, fontweight=weight)

    def _controls(self, choices: Choices, opened: str | None) -> None:
        menus = choices.menus()
        for menu, (chosen, _) in menus.items():
            self._top -= _ROW
            self._canvas.text(0.03, self._top + _ROW / 2, menu, va="center", fontsize=10, color=DARK)
            self._button(0.2, 0.09, "◀", ("turn", menu, "-1"))
            self._button(0.29, 0.6, f"{chosen} ▾", ("open", menu, ""), menu == opened)
            self._button(0.89, 0.09, "▶", ("turn", menu, "1"))
        if opened is not None:
            chosen, entries = menus[opened]
            first = max(0, min(entries.index(chosen) - _MOST_ENTRIES // 2, len(entries) - _MOST_ENTRIES))
            self._top -= 0.01
            for entry in entries[first : first + _MOST_ENTRIES]:
                self._top -= _ROW
                self._button(0.29, 0.6, entry, ("choose", opened, entry), entry == chosen)
            return
        self._top -= _ROW + 0.004
        for k, (name, on) in enumerate(choices.switches().items()):
            self._button(0.2 + 0.26 * k, 0.26, name, ("switch", name, ""), on)

    def _chart(self, height: float, x: str, y: str) -> Axes:
        self._top -= height
        axes = self._canvas.add_axes((0.18, self._top + 0.048, 0.77, height - 0.062))
        axes.set_xlabel(x, fontsize=9, labelpad=1)
        axes.set_ylabel(y, fontsize=9, labelpad=2)
        axes.tick_params(labelsize=8)
        axes.locator_params(nbins=5)
        tidy(axes)
        return axes

    def _curve(self, choices: Choices) -> None:
        if (push := choices.reel.push) is None:
            return
        scale, now = choices.model.scale, choices.frame
        axes = self._chart(0.24, f"control displacement ({scale.length})", f"base shear ({scale.force})")
        axes.plot(push.displacement, push.base_shear, color=GREY, linewidth=1)
        axes.plot(push.displacement[: now + 1], push.base_shear[: now + 1], color=BLUE, linewidth=2)
        if push.ultimate is not None and push.ultimate.reason != "end_of_run":
            axes.axvline(
                push.ultimate.displacement, color=BLACK, linestyle=":", linewidth=1, label="ultimate"
            )
            axes.legend(fontsize=8, frameon=False, loc="lower center")
        axes.plot(push.displacement[now], push.base_shear[now], "o", color=VERMILION, clip_on=False)

    def _inspection(self, choices: Choices, found: Inspection) -> None:
        self._top -= 0.005
        for number, line in enumerate(found.lines):
            self._line(line, DARK if number else BLACK, "normal" if number else "bold")
        if found.forces:
            noise = 1e-9 * max(np.abs(own).max() for own in found.forces.values())
            rows = [("", list(found.forces))]
            for k, name in enumerate(SECTION_FORCES):
                values = [figure(own[k] * (abs(own[k]) > noise)) for own in found.forces.values()]
                rows.append((f"{name} ({unit_of(choices.model, k)})", values))
            for heading, cells in rows:
                self._line(heading)
                for column, cell in enumerate(cells):
                    self._canvas.text(0.42 + 0.185 * column, self._top, cell, ha="right", fontsize=9)
        if found.history:
            axes = self._chart(min(self._top - 0.025, 0.24), *found.axes)
            for (end, (x, y)), colour in zip(found.history.items(), (BLUE, ORANGE), strict=False):
                axes.plot(x, y, color=colour, label=f" {end}")
                axes.plot(x[choices.frame], y[choices.frame], "o", color=colour, markeredgecolor=BLACK)
            axes.legend(fontsize=8, frameon=False)
