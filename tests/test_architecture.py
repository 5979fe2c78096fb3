"""Imports point one way."""

import ast
from graphlib import TopologicalSorter

import pytest

from poeverlein.paper.statements import STATEMENTS
from support import ROOT

PACKAGE = ROOT / "construct" / "poeverlein"
LAYERS = [
    "arrays",
    "bisection",
    "errors",
    "display",
    "medium",
    "rays",
    "families",
    "drafting",
    "fans",
    "numeric",
    "fullwave",
    "places",
    "studies",
    "links",
    "paper",
    "files",
    "scans",
    "figures",
    "report",
    "cli",
]


def imports_by_module():
    for path in sorted(PACKAGE.glob("*/**/*.py")):
        names = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
        yield ".".join(path.relative_to(PACKAGE).with_suffix("").parts), names


IMPORTS = dict(imports_by_module())


def importers(target):
    return {
        module
        for module, names in IMPORTS.items()
        if any(name.startswith(target) for name in names)
    }


def layers_of(modules):
    return {module.split(".")[0] for module in modules}


@pytest.mark.parametrize("layer", LAYERS[4:-1])
def test_imports_point_up_the_list(layer):
    assert layers_of(importers(f"poeverlein.{layer}")) <= set(LAYERS[LAYERS.index(layer) :])
    assert layer in layers_of(IMPORTS)


@pytest.mark.parametrize("witness", ["numeric", "fullwave"])
def test_the_methods_share_no_dispersion_code(witness):
    borrowed = {name for m, names in IMPORTS.items() if m.startswith(witness) for name in names}
    others = {"drafting", "fans", "numeric", "fullwave"} - {witness}
    assert not {name.split(".")[1] for name in borrowed if "poeverlein." in name} & others
    formulas = "medium.index", "medium.surfaces", "medium.absorption", "medium.polarisation"
    assert not {name for name in borrowed if any(module in name for module in formulas)}


def test_equation_1_only_places_the_vertices():
    assert not layers_of(importers("poeverlein.medium.index.index_squared")) & {"drafting", "fans"}
    sources = {path.name: path.read_text("utf-8") for path in (PACKAGE / "drafting").glob("*.py")}
    assert [name for name, text in sources.items() if ".radius(" in text] == ["curves.py"]


def test_the_short_cut_makes_no_show_of_shapely():
    assert "fans" not in layers_of(importers("shapely"))


def test_no_import_of_the_construction_runs_in_a_circle():
    def module_of(name):
        name = name.removeprefix("poeverlein.")
        return name if name in IMPORTS else name.rpartition(".")[0]

    ours = ("medium", "rays", "families", "drafting", "fans")
    needs = {m: set(map(module_of, names)) for m, names in IMPORTS.items() if m.startswith(ours)}
    assert "drafting.procedure" in TopologicalSorter(needs).static_order()


def test_no_computing_code_sees_a_printed_figure():
    users = importers("poeverlein.paper.statements")
    computing = {m for m in users if m.split(".")[0] not in ("figures", "report", "cli")}
    assert {m for m in computing if not m.startswith("paper.statements")} == {"paper.verdicts"}
    figures = {statement.value for statement in STATEMENTS} - {None, 25}  # 25 is also a count
    for path in (PACKAGE / "paper" / "statements").glob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        bodies = (line for f in tree.body if isinstance(f, ast.FunctionDef) for line in f.body)
        for node in (node for line in bodies for node in ast.walk(line)):
            assert getattr(node, "attr", getattr(node, "id", "")) not in ("printed", "RECEIVER_KM")
            assert not (isinstance(node, ast.Constant) and node.value in figures), path


def test_only_figures_import_matplotlib_and_never_pyplot():
    assert layers_of(importers("matplotlib")) == {"figures"}
    assert not importers("matplotlib.pyplot")


def test_no_module_uses_the_private_names_of_another():
    for path in sorted(PACKAGE.rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {
            node.target.id
            for node in nodes
            if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)
        }
        used = {
            node.attr
            for node in nodes
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self"
        }
        used |= {node.name for node in nodes if isinstance(node, ast.alias)}
        private = {name for name in used - own if name[0] == "_" and name[:2] != "__"}
        assert private <= {"_asdict", "_fields", "_replace"}, path
