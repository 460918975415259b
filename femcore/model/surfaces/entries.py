"""The check of each shell, surface, mesh, cut and load on shells against the entries that it names."""

from collections.abc import Container, Iterable, Sequence

from femcore.errors import ModelError, some
from femcore.model.definition import Member
from femcore.model.member_options import member_options, out_of_plane
from femcore.model.messages import unknown
from femcore.model.parts import as_coordinates
from femcore.model.scope import Scope
from femcore.model.surfaces.imported import import_mesh
from femcore.model.surfaces.load_records import EdgeLoad, ShellLoad
from femcore.model.surfaces.records import CutEntry, MeshEntry, Shell, ShellKeys, SurfaceEntry

_TABLES = {"shells": "a shell", "surfaces": "a surface", "meshes": "a mesh"}


def _check_name(scope: Scope, table: str, name: str) -> None:
    if _lists_shells(scope, name):
        raise ModelError(f"{name!r} is also the name of a group of shells; rename one of them")
    for other, what in _TABLES.items():
        if other != table and name in getattr(scope.definition, other):
            raise ModelError(f"{name!r} is also the name of {what}; rename one of them")


def _check_groups(scope: Scope, groups: Iterable[str], nodes: Container[str] = ()) -> None:
    for group in groups:
        if group in scope.shell_node_groups or group in nodes:
            raise ModelError(f"its group {group!r} has the name of another group, or of a node; rename one")


def _check_keys(scope: Scope, keys: ShellKeys) -> None:
    material = scope.material(keys.material)
    nu = material.E / (2 * material.G) - 1
    if nu > 0.5 + 1e-9:
        raise ModelError(
            f"a shell is isotropic, and E and G of material {keys.material!r} mean nu = {nu:.3g}; "
            "give the material `nu`, up to 0.5, in place of G"
        )
    for zone in keys.reinforcement.zones if keys.reinforcement else ():
        scope.check_nodes(zone.nodes)


def check_shell(scope: Scope, name: str, shell: Shell) -> None:
    """Its shape is checked later, with that of all the others."""
    _check_name(scope, "shells", name)
    _check_keys(scope, shell.keys)
    for node in shell.nodes:
        scope.point(node)
        if shell.nodes.count(node) > 1:
            raise ModelError(f"it is collapsed, with {node!r} listed twice; for a triangle give three nodes")


def check_surface(scope: Scope, name: str, entry: SurfaceEntry) -> None:
    """Find its outline. It is meshed when the model is complete."""
    from femcore.model.surfaces.outlines import build_sheet

    _check_name(scope, "surfaces", name)
    _check_keys(scope, entry)
    sheet = build_sheet(scope, name, entry)
    edges = [f"{name}.{edge}" for edge in sheet.edges]
    _check_groups(scope, [name, *edges])
    scope.sheets[name] = sheet
    scope.shell_groups.add(name)
    scope.shell_edges.update(edges)
    scope.shell_node_groups.update(dict.fromkeys([name, *edges]))


def check_mesh(scope: Scope, name: str, entry: MeshEntry) -> None:
    """Read its file, and learn its nodes, members and groups."""
    _check_name(scope, "meshes", name)
    definition = scope.definition
    mesh = import_mesh(name, entry, scope.attachments.mesh(entry.file), definition.scale)
    for keys in mesh.keys.values():
        _check_keys(scope, keys)
    if definition.plane:
        if abs(mesh.points[:, 1] - mesh.points[0, 1]).max() > definition.tolerance:
            raise ModelError("it does not lie in the plane xz of this model; turn it, or remove `plane`")
        scope.check_in_plane(float(mesh.points[0, 1]))
    members, groups = {}, {}
    for group, (ends, own) in mesh.members.items():
        scope.options[id(own)] = member_options(
            own, definition, scope.materials, scope.sections, scope.hinges
        )
        groups[f"meshes.{group}"] = [f"{group}.{number + 1}" for number in range(len(ends))]
        for member, (i, j) in zip(groups[f"meshes.{group}"], ends.tolist(), strict=True):
            length = float(((mesh.points[j] - mesh.points[i]) ** 2).sum() ** 0.5)
            if length <= sum(own.rigid_ends) + definition.tolerance:
                raise ModelError(f"member {member!r} has no length, or none between its rigid ends; mend it")
            members[member] = Member(mesh.node_names[i], mesh.node_names[j], own)
    if taken := next(filter(scope.is_member, members), None):
        raise ModelError(f"its member {taken!r} has the name of another; rename the mesh")
    _check_groups(scope, mesh.node_groups, set(mesh.node_names))
    scope.meshes[name] = mesh
    scope.mesh_nodes.update(zip(mesh.node_names, map(as_coordinates, mesh.points), strict=True))
    scope.generated.update(members)
    scope.generated_by.update(groups)
    scope.shell_groups.update([name] * bool(len(mesh.cells)), mesh.shell_groups)
    scope.shell_edges.update(mesh.edges)
    scope.shell_node_groups.update(dict.fromkeys(mesh.node_groups))


def _is_shells(scope: Scope, name: str) -> bool:
    return name in scope.definition.shells or name in scope.shell_groups


def _lists_shells(scope: Scope, name: str) -> bool:
    return name in scope.definition.groups and scope.definition.groups[name].shells is not None


def check_shell_group(scope: Scope, name: str, shells: Sequence[str]) -> None:
    """Check the ``shells`` of an entry of ``[groups]``."""
    if _is_shells(scope, name):
        raise ModelError(f"{name!r} is also the name of a shell, a surface or a mesh; rename one of them")
    check_shell_names(scope, shells)
    if other := next((each for each in shells if not _is_shells(scope, each)), None):
        raise ModelError(f"{other!r} is a group; list shells, surfaces, meshes or the groups of a mesh")


def check_shell_names(scope: Scope, names: Iterable[str]) -> None:
    """Refuse a name that stands for no shells. A group of nodes stands for the shells that lie within it."""
    for name in names:
        if not (_is_shells(scope, name) or _lists_shells(scope, name) or scope.is_node_group(name)):
            known = [*sorted(scope.shell_groups), *scope.definition.shells]
            raise ModelError(
                unknown("shell or surface", name, known, "define it under [shells] or [surfaces]")
            )


def check_cut(scope: Scope, name: str, entry: CutEntry) -> None:
    """Check the names in a section cut."""
    from femcore.model.surfaces.outlines import extents, points_of

    check_shell_names(scope, entry.shells or ())
    extents(scope, entry)
    points_of(scope, [] if entry.point is None else [entry.point])


def check_shell_load(scope: Scope, load: ShellLoad) -> None:
    """Check the names and the region of a load on shells."""
    from femcore.model.surfaces.outlines import extents, plane_of, points_of

    check_shell_names(scope, load.shell)
    if load.z or load.x or load.y:
        extents(scope, load)
    if load.outline:
        plane_of("", points_of(scope, load.outline, 0.0), scope.definition.slack)
    if scope.definition.plane:
        for key, value in (("py", any(load.py)), ("pn", any(load.pn)), ("gradient", load.gradient)):
            if value:
                raise out_of_plane(key)


def check_edge_names(scope: Scope, names: Iterable[str]) -> None:
    """Refuse a name that is neither an edge nor a group of nodes."""
    for name in names:
        if name in scope.shell_groups and not (name in scope.shell_edges or scope.is_storey_or_group(name)):
            raise ModelError(f"{name!r} is an area; name an edge, one of {some(sorted(scope.shell_edges))}")
        if not scope.is_node_group(name):
            raise ModelError(
                unknown("edge", name, sorted(scope.shell_edges), "list its nodes under [groups]")
            )


def check_edge_load(scope: Scope, load: EdgeLoad) -> None:
    """Check the names in a load along edges."""
    from femcore.model.surfaces.outlines import points_of

    check_edge_names(scope, load.edge or ())
    points_of(scope, load.line or ())
    if scope.definition.plane:
        for key in ("wy", "mx", "mz"):
            if any(getattr(load, key)):
                raise out_of_plane(key)
