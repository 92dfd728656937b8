"""Verdicts in words. Each has a sign of its own, so that none depends on colour."""

import math
from collections.abc import Sequence

from lobsterlib.teaching.scorecard.rows import Row, Value

SIGNS = {
    "matches": "✓",
    "inferred": "≈",
    "close": "~",
    "other-inputs": "◇",
    "inconsistent": "≠",
    "differs": "✗",
    "fitted": "○",
    "no-data": "?",
}
_GAPS = {
    "close": "Nearly reproduces",
    "other-inputs": "Not a like-for-like test",
    "inconsistent": "The paper prints two values",
    "differs": "Does not reproduce",
}
_CLAIMS = {
    ("matches", "data"): "Reproduced from the data",
    ("matches", "arithmetic"): "The sums agree",
    ("inferred", "data"): "Reproduced from the data, with a step worked back",
    ("inferred", "arithmetic"): "The sums agree, with an input worked back",
    ("fitted", "fitted"): "Not a test: we tuned an input to it",
    ("no-data", ""): "Cannot be checked",
}


def _percent(gap: float) -> str:
    size = 100 * abs(gap)
    if size < 0.1:
        return "under 0.1%"
    return f"{size:.1f}%" if size < 9.95 else f"{size:,.0f}%"


def _size_of_gap(row: Row, value: Value | None) -> str:
    """How far ours is from the printed number, or nothing if that has no meaning."""
    gap = row.gap(value)
    if not math.isfinite(gap):
        return ""
    if abs(gap) < 0.02 and row.is_off_by_last_digit(value):
        return " in the last digit"
    if gap >= 1:
        return f": ours is {1 + gap:,.{1 if gap < 9 else 0}f} times it"
    return f": ours is {_percent(gap)} {'higher' if gap > 0 else 'lower'}"


def verdict(row: Row, value: Value | None) -> str:
    """One row's verdict, as in ``"✗ differs: ours is 12% higher"``."""
    gap = _size_of_gap(row, value) if row.outcome in _GAPS else ""
    return f"{SIGNS[row.outcome]} {row.outcome}{gap}"


def claim(row: Row, value: Value | None) -> str:
    """The same, for a reader who has not met the verdicts' names."""
    if row.outcome in _GAPS:
        return f"{SIGNS[row.outcome]} {_GAPS[row.outcome]}{_size_of_gap(row, value)}"
    return f"{SIGNS[row.outcome]} {_CLAIMS[row.outcome, row.basis]}"


def tally(scores: Sequence[tuple[Row, Value | None]]) -> str:
    """Count a table's verdicts, as in ``"✓ 20 match, ✗ 2 differ by up to 3.1%"``."""
    parts = []
    for outcome, sign in SIGNS.items():
        gaps = [abs(row.gap(value)) for row, value in scores if row.outcome == outcome]
        if not gaps:
            continue
        plural = {"matches": "match", "differs": "differ"} if len(gaps) > 1 else {}
        text = f"{sign} {len(gaps)} {plural.get(outcome, outcome)}"
        if outcome in _GAPS and all(map(math.isfinite, gaps)):
            most = _percent(max(gaps))
            most = f"up to {most}" if plural and most[0].isdigit() else most
            text += f" by {most}" if outcome == "differs" else f" (gap {most})"
        parts.append(text)
    return ", ".join(parts)
