"""Describe the public interface of whichever lobsterlib is imported.

Run as a script inside the released source, it prints that release's description as JSON.
"""

import dataclasses
import doctest
import inspect
import json
import re
import runpy
import warnings
from contextlib import redirect_stdout, suppress
from importlib import import_module
from io import StringIO
from unittest.mock import patch

import lobsterlib

NAMESPACES = (
    "lobsterlib",
    "lobsterlib.datasets",
    "lobsterlib.reading",
    "lobsterlib.teaching",
)


def public_objects():
    return {
        f"{space}.{name}": getattr(import_module(space), name)
        for space in NAMESPACES
        for name in import_module(space).__all__
    }


def arguments(function):
    """Name, kind and default of each public argument; None stands for no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def members(cls):
    """Each public method's arguments, and None for each field, property or attribute."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("lobsterlib")]
    found = {}
    for base in reversed(ours):
        found |= dict.fromkeys(re.findall(r"self\.(\w+)(?:[,:]| =)", _init_source(base)))
        for name, member in vars(base).items():
            function = getattr(member, "__func__", member)  # of a class or static method
            found[name] = arguments(function) if inspect.isfunction(function) else None
    if dataclasses.is_dataclass(cls):
        found |= dict.fromkeys(field.name for field in dataclasses.fields(cls))
    special = ("__init__", "__call__", "__contains__")
    return {k: v for k, v in found.items() if k in special or not k.startswith("_")}


def _init_source(cls):
    try:
        return inspect.getsource(vars(cls)["__init__"])
    except (KeyError, OSError):  # it has none, or dataclasses wrote it
        return ""


def describe(thing):
    if inspect.isclass(thing):
        bases = [b.__name__ for b in thing.__mro__ if b.__module__ == "builtins"]
        return {"members": members(thing), "bases": bases}
    return {"arguments": arguments(thing)} if inspect.isfunction(thing) else {}


def descriptions():
    """Each public object, and the result of `preview`, whose class has no public name."""
    preview = lobsterlib.reading.preview(b"Year,Catch\n2001,4\n2002,3")
    things = public_objects() | {"Preview": type(preview)}
    return {name: describe(x) for name, x in things.items()}


def usage(*subcommand):
    """The options and the choices in the usage line of the ``lobsterlib`` command."""
    argv = ["lobsterlib", *subcommand, "--help"]
    with patch("sys.argv", argv), redirect_stdout(StringIO()) as out, suppress(SystemExit):
        runpy.run_module("lobsterlib", run_name="__main__")
    line = out.getvalue().partition("\n\n")[0]
    choices = re.findall(r"[\w-]+", " ".join(re.findall(r"{.*?}", line)))
    return re.findall(r"--[\w-]+", line) + choices


def commands():
    """The usage of the command, under "", and that of each subcommand."""
    words = usage()
    return {"": words} | {x: usage(x) for x in words if not x.startswith("--")}


def examples():
    """The docstring of each public object and method that has an example."""
    things = [x for x in public_objects().values() if callable(x)]
    tests = [test for x in things for test in doctest.DocTestFinder().find(x)]
    return {test.name: test.docstring for test in tests if test.examples}


def tables():
    """Each data set's columns, and whether each is numeric."""
    load = lobsterlib.datasets.load
    return {
        name: {column: values.dtype.kind in "iuf" for column, values in load(name).items()}
        for name in lobsterlib.datasets.names()
    }


def numbers():
    """Each data set's numeric columns."""
    frames = {x: lobsterlib.datasets.load(x) for x in lobsterlib.datasets.names()}
    return {x: frame.select_dtypes("number").to_dict("list") for x, frame in frames.items()}


def returned_columns():
    """The columns of the tables that the methods return."""
    ll = lobsterlib
    catch = [100, 200, 300, 200, 50, 20, 20, 50]
    cpue = ll.Production(0.5, 1000).project(catch)[:-1] * [1, 1.1, 1, 0.9, 1, 1.1, 0.9, 1]
    counts = [[5, 2], [40, 9], [9, 40], [4, 9], [20, 4], [5, 20], [2, 3]]
    lengths = ll.LengthFrequency(range(40, 110, 10), counts, ["2020-01-15", "2020-05-15"])
    trip = ll.simulate_depletion(10_000, 3e-4, [200] * 10)
    season = ll.SeasonModel(trip["catch"], trip["effort"], ll.Priors(0.3, 0.03))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        frames = {
            "simulate_depletion": trip,
            "production": ll.fit_production(catch, cpue).bootstrap(20),
            "elefan": ll.elefan(lengths, [120, 140], [0.2, 0.4], window=3).bootstrap(5),
            "read_catch_effort": ll.read_catch_effort(
                b"Year,Catch,Effort\n2001,4,1\n2002,3,1"
            ),
            "posterior": (posterior := ll.sample_posterior(season, 300)).draws,
            "summary": posterior.summary(),
        }
    return {name: list(frame.columns) for name, frame in frames.items()}


def answers():
    """Each exercise's answer. Only the release has its keys in ``tools``."""
    from tools import answer_keys

    return {
        name: float(key.answer)
        for chapter in answer_keys.chapters()
        for name, key in answer_keys.load(chapter).items()
    }


if __name__ == "__main__":
    record = {
        "names": descriptions(),
        "commands": commands(),
        "examples": examples(),
        "tables": tables(),
        "numbers": numbers(),
        "columns": returned_columns(),
        "answers": answers(),
    }
    print(json.dumps(record))
