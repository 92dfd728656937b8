"""An explorer's model runs long after its cell, when its names may mean other things."""

import functools
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np
import pandas as pd


class _Memory(dict[str, Any]):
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
    memory = _Memory(function.__globals__)
    kept: Callable[..., str] = _kept(update, memory)
    return kept


def _kept(value: Any, memory: _Memory) -> Any:  # noqa: ANN401
    if isinstance(value, pd.DataFrame | pd.Series | np.ndarray):
        return value.copy()
    if isinstance(value, FunctionType) and value.__globals__ is memory.live:
        for name in _names(value.__code__):
            if name in memory.live and name not in memory:
                memory[name] = None  # a function may call itself
                memory[name] = _kept(memory.live[name], memory)
        copy = FunctionType(
            value.__code__, memory, value.__name__, value.__defaults__, value.__closure__
        )
        copy.__kwdefaults__ = value.__kwdefaults__
        vars(copy).update(vars(value))
        return copy
    if isinstance(value, functools.partial):
        return functools.partial(_kept(value.func, memory), *value.args, **value.keywords)
    if hasattr(value, "cache_parameters") and hasattr(value, "__wrapped__"):
        cache = functools.lru_cache(**value.cache_parameters())
        return cache(_kept(value.__wrapped__, memory))
    if type(value) is dict and any(map(callable, value.values())):
        return {key: _kept(x, memory) for key, x in value.items()}
    if type(value) in (list, tuple) and any(map(callable, value)):
        return type(value)(_kept(x, memory) for x in value)
    return value


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)
