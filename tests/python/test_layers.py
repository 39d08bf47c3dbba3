"""No modules of the package import each other in a circle, within their functions either."""

import ast
import graphlib

from support import ROOT


def test_the_imports_have_an_order():
    graph = {}
    for file in (ROOT / "python/seitz").glob("*.py"):
        imports = [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.ImportFrom)]
        graph[file.stem] = {node.module or alias.name for node in imports if node.level for alias in node.names}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("_exports") < order.index("_values") < order.index("__init__")
