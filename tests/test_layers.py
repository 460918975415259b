"""Each layer imports only from those above it, and the wheel holds every package."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("femcore", "materials", "elements", "analyses")
RANKS = {
    "errors": 0, "arrays": 0, "compiled": 0,
    "materials": 1, "elements": 2, "model": 3, "kernel": 4, "results": 5, "analyses": 6,
    "io": 7, "view": 7, "studies": 8, "reports": 8, "cli": 9, "__main__": 10,
}  # fmt: skip
NEVER = {"results": {"kernel", "elements"}, "model": {"elements"}, "view": {"kernel"}}
ONLY_IN = {
    "pyvista": {"view"},
    "matplotlib": {"view", "reports"},
    "rich": {"cli"},
    "typer": {"cli"},
    "h5py": {"results"},
    "distributed": {"studies"},
    "dask": {"studies"},
    "pint": {"model"},
    "openseespy": set(),
}


def dotted(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts if parts[0] == "femcore" else ("femcore", *parts)


def imports(source, module):
    """Every imported name as a tuple, those inside functions included."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module[: -node.level] if node.level else ()
            base += tuple(node.module.split(".")) if node.module else ()
            yield from ((*base, alias.name) for alias in node.names)


def breaches(source, module):
    layer = module[1]
    for name in imports(source, module):
        if name[0] == "femcore" and len(name) > 1 and name[1] not in (layer, "__version__"):
            rank = RANKS.get(name[1], RANKS["cli"])  # the public names reach every layer
            if rank > RANKS[layer] or name[1] in NEVER.get(layer, ()):
                yield ".".join(name)
        elif layer not in ONLY_IN.get(name[0], {layer}) or name[0] in FOLDERS[1:]:
            yield ".".join(name)


SOURCES = [path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.py"))]


def test_layers_import_only_from_those_above():
    found = {
        ".".join(dotted(path)): list(breaches(path.read_text(encoding="utf-8"), dotted(path)))
        for path in SOURCES
        if dotted(path) != ("femcore", "__init__")
    }
    assert "femcore.kernel.structure" in found
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from femcore.analyses.static import analyse",
        "from femcore import results",
        "from femcore import run",
        "from ..view import chart",
        "def draw():\n    import matplotlib.pyplot",
        "import elements.beam",
    ],
)
def test_a_breach_is_seen(line):
    assert list(breaches(line, ("femcore", "kernel", "linear")))


def test_pyproject_lists_every_package_folder():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    assert set(listed["packages"]) == {"femcore.examples", *(".".join(dotted(path)[:-1]) for path in SOURCES)}
    assert all((path.parent / "__init__.py").exists() for path in SOURCES)


def test_importing_femcore_loads_no_heavy_package():
    heavy = {"numba", "pyvista", "matplotlib", "h5py", "pint"}
    script = f"import sys, femcore; print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
