"""The shape of the project: its layers, its public names and its manual."""

import ast
import doctest
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "qcore").rglob("*.py"))
BASE = {"__version__", "checks", "errors", "lazy", "limits", "notes", "progress", "cache"}
# Each part may import those before it.
LAYERS = ["estimators", "reference", "inference", "learning", "io", "discretise", "project"]
LAYERS += ["network", "analysis", "tutorial", "views", "ui", "cli"]
ON_ARRAYS = {"estimators", "reference", "inference", "learning"}
UPWARDS = {"qcore.views.notebook.graph"}  # for Network._repr_html_, which notebooks call


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    for path in SOURCES:
        part = path.relative_to(ROOT).parts[1].removesuffix(".py")
        if part.startswith("__"):
            continue
        allowed = BASE | set(LAYERS[: LAYERS.index(part) + 1] if part in LAYERS else ())
        allowed = BASE | {part} if part == "inference" else allowed
        for name in set(imports(path)) - UPWARDS:
            package, _, rest = name.partition(".")
            assert package != "qcore" or rest.split(".")[0] in allowed, (path, name)
            assert package != "streamlit" or part in ("ui", "cli"), (path, name)
            assert package != "pandas" or part not in ON_ARRAYS, (path, name)


def test_the_library_loads_neither_streamlit_nor_plotly():
    code = "import sys, qcore.cli.fit; from qcore import *; "
    code += "print({'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


@pytest.mark.parametrize(
    "line", ["--version", "--help", "fit --help", "fit a.csv --method iso --colour", "--colour red"]
)
def test_help_and_a_wrong_flag_load_no_library(line):
    code = (
        "import atexit, sys; from qcore.cli import main; "
        "atexit.register(lambda: print({'numpy', 'pandas', 'streamlit'} & set(sys.modules))); "
        "sys.exit(main())"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, *line.split()], cwd=ROOT, capture_output=True, timeout=60
    )
    assert run.stdout.splitlines()[-1] == b"set()"
    assert run.returncode == (2 if "--colour" in line else 0)


def test_the_public_names_are_there_before_they_are_loaded():
    code = """if True:
        import pickle, qcore
        assert set(qcore.__all__) <= set(dir(qcore)) and not hasattr(qcore, "no_such_name")
        assert qcore.reference.__all__
        from qcore import *
        assert pickle.loads(pickle.dumps(Quantiles(3))) == Quantiles(3)
    """
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_the_examples_in_docstrings_run():
    names = [
        ".".join(p.relative_to(ROOT).with_suffix("").parts)
        for p in SOURCES
        if ">>>" in p.read_text("utf-8")
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("README.md", "≤ 3600"),
        ("docs/library.md", "≤ 3600"),
        ("docs/gaps.md", "EM adds"),
        ("docs/judgements.md", "medium"),
        ("docs/panel.md", "0.6"),
        ("docs/first-look.md", "lotsize"),
    ],
)
def test_the_manuals_python_runs(page, printed, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    exec("\n".join(blocks), {})
    assert printed in capsys.readouterr().out


def test_the_manual_names_every_public_name_and_has_no_dead_link():
    manual = (ROOT / "docs" / "library.md").read_text("utf-8")
    for module in "qcore", "qcore.reference":
        assert [n for n in importlib.import_module(module).__all__ if f"`{n}" not in manual] == []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
