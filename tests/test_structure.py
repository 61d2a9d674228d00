"""The package keeps the shape that docs/architecture.md describes."""

import ast
import re
from pathlib import Path

import pytest
from test_docs import public_callables

import sage_arith_min

ROOT = Path(sage_arith_min.__file__).parent

#: From the bottom up. A module may use its own folder, and the rows before its own.
LAYERS = [
    ["core.algebra"],
    ["core.reading"],
    ["core"],
    ["core.running"],
    ["core.places"],
    ["core.groups"],
    ["core.reduction"],
    ["core.minimisation"],
    ["core.models"],
    ["arithmetic"],
    ["genus_one.base"],
    ["genus_one.quartic", "genus_one.cubic", "genus_one.pfaffian"],
    ["genus_one.quadrics"],
    ["genus_one.normal"],
    ["genus_one.projection", "genus_one.equivalence"],
    ["genus_one.local", "genus_one.search", "genus_one.morphisms", "genus_one.hesse"],
    ["genus_one"],
    ["descent"],
    ["mordell_weil"],
    ["curves"],
    ["marked", "klein", "genus_two"],
    ["elliptic"],
    ["equations"],
    ["congruences"],
    ["text"],
    [""],
]
HEIGHTS = {folder: height for height, row in enumerate(LAYERS) for folder in row}

PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in ROOT.rglob("*.py")
}
TREES = {name: ast.parse(path.read_text("utf-8")) for name, path in PATHS.items()}


def folder_of(module):
    return max((f for f in HEIGHTS if not f or module.startswith(f + ".")), key=len)


def imports(module):
    """The package's modules that one names anywhere, even in a function or for typing."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("sage_arith_min") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert not node.module.startswith("sage_arith_min")
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] + ([node.module] if node.module else [])
            for alias in node.names:
                guesses = [[*base, alias.name], [*base, alias.name, "__init__"], base]
                guesses.append([*base, "__init__"])
                yield next(name for name in map(".".join, guesses) if name in TREES)


def test_a_folder_uses_only_what_stands_below_it():
    pairs = [(a, b) for a in TREES for b in imports(a) if folder_of(a) != folder_of(b)]
    assert len(pairs) > 100
    upward = [(a, b) for a, b in pairs if HEIGHTS[folder_of(a)] <= HEIGHTS[folder_of(b)]]
    assert upward == [("text.cli", "__init__")]  # for the version; the package does not import it


def test_there_is_no_import_circle():
    remaining = {module: set(imports(module)) for module in TREES}
    while leaves := [module for module, used in remaining.items() if not used & remaining.keys()]:
        for module in leaves:
            del remaining[module]
    assert sorted(remaining) == []


def is_engine(module):
    folder = folder_of(module)
    if folder in ("arithmetic", "descent", "mordell_weil") or module.endswith(".raw"):
        return True
    return "." in folder and folder not in ("core.groups", "core.models")


@pytest.mark.parametrize("module", sorted(filter(is_engine, TREES)))
def test_an_engine_reads_no_private_member_of_another_object(module):
    loaders = {"__setstate__"}  # these read what an older version saved
    tree = TREES[module]
    excused = {
        node
        for function in ast.walk(tree)
        if getattr(function, "name", None) in loaders
        for node in ast.walk(function)
    }
    found = [
        node.attr
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute)
        and node not in excused
        and re.match("_(?!_|replace$)", node.attr)
        and getattr(getattr(node.value, "func", node.value), "id", None)
        not in ("self", "cls", "super")
    ]
    assert found == []


def test_public_methods_say_what_they_return():
    returns = {
        name: item.__annotations__.get("return", "Any")
        for name, item in public_callables()
        if hasattr(item, "__code__")
    }
    assert len(returns) > 200
    assert [name for name, annotation in returns.items() if "Any" in annotation] == []


def modules_that_name(*words):
    """The modules in which one of these is a variable, an attribute or an import."""
    return sorted(
        module
        for module, tree in TREES.items()
        if any(
            getattr(node, field, None) in words
            for node in ast.walk(tree)
            for field in ("id", "attr", "name")
        )
    )


def test_the_table_of_kinds_serves_loading_alone():
    assert modules_that_name("KINDS") == ["core.storage"]


def test_the_stack_is_read_only_to_find_the_line_for_a_warning():
    readers = modules_that_name("currentframe", "_getframe", "f_back", "extract_stack")
    assert readers == ["core.running.warning"]
