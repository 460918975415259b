"""Floors as panels, and the line loads that a unit pressure on them puts on the members round them."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats
from femcore.errors import ModelError, some
from femcore.model.building_records import FloorEntry
from femcore.model.frame import Frame
from femcore.model.messages import Findings
from femcore.model.resolved import BEAM, TRUSS, Panel
from femcore.model.scope import Scope
from femcore.model.tributary import Outline, Profile, edge_profiles, flatten

Bay = tuple[list[int], Outline]  # nodes as given, and the outline that orders them


class _Bearer(NamedTuple):
    """A member seen from one of its nodes."""

    member: int
    far_node: int
    forwards: bool
    length: float
    is_beam: bool


Chain = list[tuple[_Bearer, float, float]]  # with the shares of the edge at which each starts and ends


def membrane_constants(scope: Scope, entry: FloorEntry) -> tuple[float, float, float, float, float]:
    """The thickness, the moduli along and across the span and in shear, and nu; zeros without a membrane."""
    if entry.material is None or entry.thickness is None:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    material = scope.materials[entry.material]
    nu = material.E / (2 * material.G) - 1
    nu = nu if entry.E_across is None and -1 < nu <= 0.5 + 1e-12 else 0.0
    return entry.thickness, material.E, entry.E_across or material.E, entry.G or material.G, nu


def _within(points: Floats, centres: Floats, radius: float) -> list[list[int]]:
    """The points near each centre. A small model is spared loading SciPy's search trees."""
    if len(points) * len(centres) < 100_000:
        near = np.linalg.norm(points - centres[:, None], axis=2) <= radius
        return [np.flatnonzero(row).tolist() for row in near]
    from scipy.spatial import KDTree

    found: Any = KDTree(points).query_ball_point(centres, radius)
    return list(found)


class Floors:
    """The panels of every floor that is given by nodes or bays."""

    def __init__(self, frame: Frame, findings: Findings) -> None:
        self._frame = frame
        self._findings = findings
        self._outlines: dict[bytes, Outline] = {}  # a building repeats a few shapes of bay
        self._widths: dict[str, Floats] = {}
        self._bays: dict[str, list[Bay]] = {}
        self.panels: list[Panel] = []
        for name, entry in frame.definition.floors.items():
            if entry.outline:
                self._widths[name] = np.empty((0, 5))
                continue
            with findings.about(f"floors.{name}"):
                corners = [entry.nodes] if entry.nodes else frame.scope.grid.bays(entry)
                self._bays[name] = [self._bay(names) for names in corners]
                self.panels += self._panels(name, entry)
        self._warn_of_overlaps()

    def _bay(self, names: Sequence[str]) -> Bay:
        nodes = [self._frame.node(name) for name in names]
        points = self._frame.coordinates[nodes]
        points = points - points.min(axis=0)
        if (shape := points.tobytes()) not in self._outlines:
            self._outlines[shape] = flatten(points, self._frame.definition.slack)
        return nodes, self._outlines[shape]

    def _panels(self, name: str, entry: FloorEntry) -> Iterator[Panel]:
        constants = membrane_constants(self._frame.scope, entry)
        for nodes, outline in self._bays[name]:
            x, y, z = (outline.span(entry.span) + 0.0).tolist()
            yield Panel(name, tuple(nodes[index] for index in outline.order), (x, y, z), *constants)

    def _warn_of_overlaps(self) -> None:
        owners: dict[frozenset[int], str] = {}
        pairs = {
            (owners.setdefault(frozenset(panel.nodes), panel.floor), panel.floor) for panel in self.panels
        }
        for first, second in sorted(pairs):
            if first != second:
                self._findings.warn(
                    f"floors.{second}: it covers a bay of floor {first!r}; both count in full"
                )

    def tributary_widths(self, name: str) -> Floats:
        """Rows of member, start, end, and the load per length at each under a unit pressure."""
        if name not in self._widths:
            span = self._frame.definition.floors[name].span
            profiles: dict[int, list[Profile]] = {}
            rows: list[tuple[float, ...]] = []
            for nodes, outline in self._bays[name]:
                if id(outline) not in profiles:
                    profiles[id(outline)] = edge_profiles(outline, span)
                corners = [nodes[index] for index in outline.corners]
                for edge, profile in zip(
                    pairwise([*corners, corners[0]]), profiles[id(outline)], strict=True
                ):
                    if profile:
                        rows += self._edge_rows(name, *edge, profile)
            self._widths[name] = np.array(rows, dtype=float).reshape(-1, 5)
            self._warn_of_crossing_members(name)
        return self._widths[name]

    @cached_property
    def _points(self) -> list[list[float]]:
        points: list[list[float]] = self._frame.coordinates.tolist()
        return points

    @cached_property
    def _bearers(self) -> list[list[_Bearer]]:
        """The beams and trusses at each node, in the order of their names."""
        members = self._frame.members
        kinds, ends, lengths = members.type.tolist(), members.nodes.tolist(), members.length.tolist()
        bearers: list[list[_Bearer]] = [[] for _ in self._points]
        for member in sorted(range(len(kinds)), key=members.names.__getitem__):
            if kinds[member] in (BEAM, TRUSS) and members.names[member] not in self._frame.scope.wall_members:
                (i, j), is_beam = ends[member], kinds[member] == BEAM
                bearers[i].append(_Bearer(member, j, True, lengths[member], is_beam))
                bearers[j].append(_Bearer(member, i, False, lengths[member], is_beam))
        return bearers

    def _chain(self, start: int, end: int, beams_only: bool) -> Chain | None:
        """The fewest members that run straight from one corner to the next."""
        for bearer in self._bearers[start]:
            if bearer.far_node == end and bearer.is_beam:
                return [(bearer, 0.0, 1.0)]
        points, slack = self._points, self._frame.definition.slack
        origin, target = points[start], points[end]
        edge = math.dist(origin, target)
        paths: dict[int, Chain] = {start: []}
        waiting = [(start, 0.0)]
        while waiting and end not in paths:
            node, reached = waiting.pop(0)
            for bearer in self._bearers[node]:
                other = bearer.far_node
                if other in paths or (beams_only and not bearer.is_beam):
                    continue
                near, far = math.dist(origin, points[other]), math.dist(points[other], target)
                share = 1.0 if other == end else (edge**2 + near**2 - far**2) / (2 * edge**2)
                if reached < share <= 1 and near**2 - (share * edge) ** 2 <= slack**2:
                    paths[other] = [*paths[node], (bearer, reached, share)]
                    waiting.append((other, share))
        return paths.get(end)

    def _edge_rows(self, floor: str, start: int, end: int, profile: Profile) -> Iterator[tuple[float, ...]]:
        chain = self._chain(start, end, beams_only=True) or self._chain(start, end, beams_only=False)
        if chain is None:
            first, second = self._frame.names_of((start, end))
            raise ModelError(
                f"floor {floor!r} bears on its edge from {first!r} to {second!r}, but no members run "
                "all along it; add them, or change the floor's `span`"
                + "; to bear on walls, give it an `outline`"
                * bool(self._frame.scope.walls)
            )
        edge = math.dist(self._points[start], self._points[end])
        for (member, _, forwards, length, _), first_share, last_share in chain:
            covered = last_share - first_share
            stretch = covered * edge / length  # offsets may make the axis differ from the edge
            for (left, left_width), (right, right_width) in pairwise(profile):
                low, high = max(left, first_share), min(right, last_share)
                if high - low > 1e-12:
                    slope = (right_width - left_width) / (right - left)
                    widths = [stretch * (left_width + slope * (share - left)) for share in (low, high)]
                    if forwards:
                        places = [(share - first_share) / covered * length for share in (low, high)]
                    else:
                        places = [(last_share - share) / covered * length for share in (high, low)]
                        widths.reverse()
                    yield member, *places, *widths

    def _warn_of_crossing_members(self, name: str) -> None:
        """Find the beams that lie in a panel's plane with their middle inside it."""
        frame, slack = self._frame, self._frame.definition.slack
        beams = np.flatnonzero(frame.members.type == BEAM)
        ends = frame.coordinates[frame.members.nodes[beams]]
        shapes: dict[int, tuple[Outline, list[list[int]]]] = {}
        for nodes, outline in self._bays[name]:
            shapes.setdefault(id(outline), (outline, []))[1].append(nodes)
        crossing: set[int] = set()
        for outline, bays in shapes.values():
            centres = frame.coordinates[bays].mean(axis=1)
            nearby = _within(ends.mean(axis=1), centres, np.hypot(*outline.flat.T).max())
            near = np.array([beam for found in nearby for beam in found], dtype=np.int64)
            local = (
                ends[near] - np.repeat(centres, list(map(len, nearby)), axis=0)[:, None]
            ) @ outline.axes.T
            sides = np.roll(outline.flat, -1, axis=0) - outline.flat
            inward = sides[:, ::-1] * [-1, 1] / np.hypot(*sides.T)[:, None]
            depth = local.mean(axis=1)[:, :2] @ inward.T - (outline.flat * inward).sum(axis=1)
            inside = (depth > 2 * slack).all(axis=1) & (np.abs(local[:, :, 2]) <= 2 * slack).all(axis=1)
            crossing.update(beams[near[inside]].tolist())
        if crossing:
            names = some(frame.members.names[member] for member in sorted(crossing))
            self._findings.warn(
                f"floors.{name}: only its edges are loaded, so {names} inside it get none of its load; "
                "split the floor along them if they carry it"
            )
