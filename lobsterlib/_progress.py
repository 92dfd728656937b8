"""A progress bar that appears only when a loop turns out to be long."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], name: str, total: int | None = None) -> Iterable[T]:
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(items, name, total, delay=3, leave=False)
    return bar
