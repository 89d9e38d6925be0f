import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import contsat

SOURCE = Path(contsat.__file__).parent
LAYERS = [
    "__main__",
    "cli",
    "report",
    "experiments",
    "solving",
    "minimization generation",
    "baselines",
    "exact",
    "relaxation",
    "simplification optimizers functions",
    "core",
    "formats",
    "formulas",
    "simd",
    "runtime",
    "errors",
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer.split()}
TREES = {
    ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        file.read_text("utf-8")
    )
    for file in SOURCE.rglob("*.py")
    if file != SOURCE / "__init__.py"
}


def imports_of(tree):
    """Those inside functions and those for the type checker too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "contsat":
            for name in node.names:
                inner = f"{node.module}.{name.name}".removeprefix("contsat.")
                yield inner if inner in TREES else node.module.removeprefix("contsat.")


IMPORTS = {module: set(imports_of(tree)) & TREES.keys() for module, tree in TREES.items()}


def test_every_part_has_a_layer_and_no_module_is_loose():
    assert {module.split(".")[0] for module in TREES} == set(DEPTH)
    assert {file.stem for file in SOURCE.glob("*.py")} == {"__init__", "__main__", "errors"}


def test_imports_run_down_the_layers():
    pairs = {(a.split(".")[0], b.split(".")[0]) for a in IMPORTS for b in IMPORTS[a]}
    assert len(pairs) > 40
    assert {(a, b) for a, b in pairs if a != b and DEPTH[a] >= DEPTH[b]} == set()


def test_imports_form_no_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(TREES)


def test_no_two_classes_have_one_name():
    tops = [node for tree in TREES.values() for node in tree.body]
    names = Counter(node.name for node in tops if isinstance(node, ast.ClassDef))
    assert len(names) > 100
    aliases = set(
        re.findall(r"^(\w+)(?:: TypeAlias)? = (?!TypeVar)", "\n".join(map(ast.unparse, tops)), re.M)
    )
    assert aliases & names.keys() == set()
    assert [name for name, count in names.items() if count > 1] == []
