"""Short signatures for ``help`` and Shift-Tab."""

import inspect
from collections.abc import Iterable


def shorten_signatures(objects: Iterable[object]) -> None:
    """Leave the types out of what ``help`` and Shift-Tab show.

    numpy's ``ArrayLike`` alone takes 300 characters. Type checkers still see the annotations.
    """
    for found in objects:
        members = [found]
        if inspect.isclass(found):
            ours = [x for x in found.__mro__ if x.__module__.startswith("lobsterlib")]
            members = [member for kind in ours for member in vars(kind).values()]
        for member in members:
            function = getattr(member, "__func__", member)
            if inspect.isfunction(function):
                plain = [
                    x.replace(annotation=x.empty)
                    for x in inspect.signature(function).parameters.values()
                ]
                function.__signature__ = inspect.Signature(plain)  # type: ignore[attr-defined]
