"""Signatures and errors, as a beginner meets them."""

import inspect
import pydoc
import re
import typing

import nbformat
import pytest

import lobsterlib as ll
from lobsterlib import teaching


@pytest.mark.parametrize("module", [ll, ll.datasets, teaching])
def test_every_signature_is_short_and_free_of_types(module):
    found = [getattr(module, name) for name in module.__all__]
    for thing in filter(callable, found):
        text = pydoc.render_doc(thing, renderer=pydoc.plaintext)
        text = re.sub(r"__annotations__ = .*", "", text)  # which Python 3.10 lists
        assert not re.search(r"_SupportsArray|_NestedSequence|numpy\.dtype", text), thing
        if not (inspect.isclass(thing) and issubclass(thing, Exception)):
            signature = str(inspect.signature(thing))
            assert not re.search(r"[\n<>]|\w: ", signature), signature
            # Only the library calls a result's class, which has an argument for each field.
            # A reader has one for each answer to its questions.
            is_long = thing.__doc__.startswith(("The result of", "Read "))
            assert len(signature) < 260 or is_long


def test_the_types_are_still_there_for_tools():
    assert str(inspect.signature(ll.leslie)).startswith("(catch, effort, midpoint=True, *")
    assert typing.get_type_hints(ll.leslie)["return"] is ll.Depletion


def test_jupyter_shows_a_refusal_alone_and_any_other_error_in_full(execute, tmp_path):
    refused = "x = 1\nll.leslie([5, -4, 3], [1, 1, 1])"
    sources = [
        "import lobsterlib as ll",
        refused,
        "ll.read_lengths('none.csv')",
        "int('a')",
    ]
    cells = map(nbformat.v4.new_code_cell, [*sources, "%xmode Verbose", refused])
    notebook = nbformat.v4.new_notebook(cells=list(cells))
    execute(notebook, tmp_path / "x", allow_errors=True)
    outputs = [x for cell in notebook.cells for x in cell.outputs if "traceback" in x]
    refusal, missing, own, verbose = ("\n".join(x.traceback) for x in outputs)
    assert refusal.startswith("ValueError: catch is -4 in period 2") and outputs[0].evalue
    assert refusal.endswith("Line 2:  ll.leslie([5, -4, 3], [1, 1, 1])")
    assert "none.csv" in missing and "Traceback" not in missing
    assert "Traceback" in own and "_checks.py" in verbose
