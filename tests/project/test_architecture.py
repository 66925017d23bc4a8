import ast
import subprocess
import sys
from pathlib import Path

import larzeh

PACKAGE = Path(larzeh.__file__).parent
SCIENCE = {"geo", "gmm", "hazard", "records", "soil", "codes", "damage", "survey"}
# Each may import the science, the leaf modules, and those before it.
LAYERS = ["io", "report", "quick", "study", "examples", "web", "cli"]


def nodes(path):
    """All but what only a type checker reads."""
    waiting = [ast.parse(path.read_text(encoding="utf-8"))]
    while waiting:
        node = waiting.pop()
        if not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
            yield node
            waiting.extend(ast.iter_child_nodes(node))


def imported(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_nothing_imports_upward():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        home = path.relative_to(PACKAGE).parts[0]
        above = LAYERS[LAYERS.index(home) + 1 :] if home in LAYERS else LAYERS
        if home != "__main__.py":
            upward += [
                f"{path.relative_to(PACKAGE)}: {name}"
                for name in imported(path)
                if name.startswith(tuple(f"larzeh.{layer}." for layer in above))
            ]
    assert upward == []


def test_science_prints_nothing():
    calls = [
        f"{path.name}:{node.lineno}"
        for package in SCIENCE
        for path in (PACKAGE / package).rglob("*.py")
        for node in nodes(path)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print"
    ]
    assert calls == []


def test_help_waits_for_no_heavy_library():
    script = "import sys; from larzeh.cli.main import execute; execute(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "larzeh.cli.parcel" in loaded
    assert not {"numpy", "pandas", "pydantic", "rich"} & set(loaded)
