"""The record of what a reader understood, skipped and assumed."""

from collections.abc import Sequence

from lobsterlib.errors import FileNote, warn


class Notes:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._urgent: list[str] = []

    def add(self, line: str) -> None:
        if line not in self.lines:
            self.lines.append(line)

    def warn(self, line: str) -> None:
        """Add a note on something that could change the result."""
        self.add(line)
        self._urgent.append(line)

    def finish(self) -> tuple[str, ...]:
        if self._urgent:
            warn("\n".join(self._urgent), FileNote)
        return tuple(self.lines)


def quote(cell: object) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else str(cell).strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
