"""What keeps the package easy to find one's way in."""

import ast
from pathlib import Path

import grimp
import networkx as nx

import radioactors

PACKAGE = Path(radioactors.__file__).parent


def test_no_files_import_each_other():
    """Imports inside a function, or only for type checking, count too."""
    graph = grimp.build_graph("radioactors", cache_dir=None)
    imports = nx.DiGraph()
    for module in graph.modules:
        imports.add_edges_from((module, m) for m in graph.find_modules_directly_imported_by(module))
    assert len(imports) > 200
    assert [cycle for cycle in nx.strongly_connected_components(imports) if len(cycle) > 1] == []


def test_the_top_of_the_package_stays_short():
    entries = [path.name for path in PACKAGE.iterdir() if not path.name.startswith("__")]
    assert len(set(entries) - {"py.typed"}) <= 19


def test_few_private_members_are_used_from_outside():
    uses = sum(path.read_text("utf-8").count("noqa: SLF001") for path in PACKAGE.rglob("*.py"))
    assert uses <= 15


def test_every_class_has_a_docstring():
    """ruff's D101 leaves out those with an underscore."""
    classes = [
        (path.name, node)
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ClassDef)
    ]
    assert [(file, node.name) for file, node in classes if not ast.get_docstring(node)] == []
