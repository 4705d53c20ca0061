# SPDX-License-Identifier: GPL-3.0-or-later
"""The type stub says what the compiled module holds, and all that is public has help."""

import ast
import inspect
import re
from pathlib import Path

import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm import _ddmcm

STUB = ast.parse((Path(__file__).parents[1] / "python/ddmcm/_ddmcm.pyi").read_text())


def declared(node):
    """The definitions in a module or class of the stub, with those of its bases."""
    found = {}
    for base in getattr(node, "bases", []):
        if isinstance(base, ast.Name):
            found |= declared(declared(STUB)[base.id])
    return found | {child.name: child for child in node.body if hasattr(child, "name")}


def public(names):
    return {name for name in names if not name.startswith("_")}


def members(owner, node):
    """Each public name at or below `owner`: its object, and its node in the stub."""
    for name in sorted(public(vars(owner)) | {"__init__"} & set(declared(node))):
        item, child = getattr(owner, name), declared(node).get(name)
        yield pytest.param(item, child, id=f"{owner.__name__.split('.')[-1]}.{name}")
        if inspect.isclass(item) and child:
            yield from members(item, child)


MEMBERS = list(members(_ddmcm, STUB))
# A constructor's help is its class's, and the package exports none of the others.
INTERNAL = {"__init__", "simulator", "error_counts", "frame_trace"}


def test_stub_declares_nothing_that_is_missing():
    for name in public(declared(STUB)):
        item, node = getattr(_ddmcm, name), declared(STUB)[name]
        assert not inspect.isclass(item) or public(declared(node)) <= set(dir(item))


@pytest.mark.parametrize("item, node", MEMBERS)
def test_stub_matches_the_module(item, node):
    assert node is not None, "it is not in the stub"
    if inspect.isclass(item):
        assert isinstance(node, ast.ClassDef)
    elif "property" in map(ast.unparse, node.decorator_list):
        assert isinstance(item, property)
    else:
        # pybind11 puts the signature on the docstring's first line.
        signature = item.__doc__.splitlines()[0]
        assert re.findall(r"(?:\(|, )(\w+): ", signature) == [
            argument.arg for argument in node.args.args
        ]
        assert signature.count(" = ") == len(node.args.defaults)
        assert ("**" in signature) == (node.args.kwarg is not None)


@pytest.mark.parametrize(
    "item, node", [m for m in MEMBERS if not INTERNAL & set(m.id.split("."))]
)
def test_compiled_name_has_a_docstring(item, node):
    lines = (item.__doc__ or "").strip().splitlines()
    assert lines[1:] if inspect.isroutine(item) else lines


def test_package_exports_what_it_lists_with_docstrings():
    assert public(vars(ddmcm)) == public(ddmcm.__all__)
    assert all(getattr(ddmcm, name).__doc__ for name in public(ddmcm.__all__))
