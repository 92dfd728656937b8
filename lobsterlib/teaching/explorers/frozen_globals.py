"""A snapshot of the globals that a function reads.

An explorer's model runs long after its cell, when the notebook may have reused those names.
"""

import functools
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np
import pandas as pd


class _Snapshot(dict[str, Any]):
    """Some of a notebook's names as they once were. The rest are looked up as they are."""

    def __init__(self, live: dict[str, Any]) -> None:
        super().__init__({name: live[name] for name in live if name.startswith("__")})
        self.live = live

    def __missing__(self, name: str) -> object:
        return self.live[name]


def freeze_globals(update: Callable[..., str]) -> Callable[..., str]:
    """A copy of `update` that goes on seeing the notebook's names as they are now.

    So do the notebook's functions that it calls. Tables and arrays are copied, because
    they can be changed in place.
    """
    function: Any = update
    while not isinstance(function, FunctionType):
        function = getattr(function, "func", getattr(function, "__wrapped__", None))
        if function is None:
            return update
    snapshot = _Snapshot(function.__globals__)
    frozen: Callable[..., str] = _freeze(update, snapshot)
    return frozen


def _freeze(value: Any, snapshot: _Snapshot) -> Any:  # noqa: ANN401
    """`value`, copied if it is mutable, with any function in it reading from `snapshot`."""
    if isinstance(value, pd.DataFrame | pd.Series | np.ndarray):
        return value.copy()
    if isinstance(value, FunctionType) and value.__globals__ is snapshot.live:
        for name in _global_names(value.__code__):
            if name in snapshot.live and name not in snapshot:
                snapshot[name] = None  # a function may call itself
                snapshot[name] = _freeze(snapshot.live[name], snapshot)
        copy = FunctionType(
            value.__code__, snapshot, value.__name__, value.__defaults__, value.__closure__
        )
        copy.__kwdefaults__ = value.__kwdefaults__
        vars(copy).update(vars(value))
        return copy
    if isinstance(value, functools.partial):
        return functools.partial(
            _freeze(value.func, snapshot), *value.args, **value.keywords
        )
    if hasattr(value, "cache_parameters") and hasattr(value, "__wrapped__"):
        cache = functools.lru_cache(**value.cache_parameters())
        return cache(_freeze(value.__wrapped__, snapshot))
    if type(value) is dict and any(map(callable, value.values())):
        return {key: _freeze(x, snapshot) for key, x in value.items()}
    if type(value) in (list, tuple) and any(map(callable, value)):
        return type(value)(_freeze(x, snapshot) for x in value)
    return value


def _global_names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)
