"""A maturity sample as users hold it: single animals or counts, numbers or words, with gaps."""

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError

_WORDS = {
    **dict.fromkeys(["mature", "yes", "y", "true", "berried", "ovigerous"], 1.0),
    **dict.fromkeys(["immature", "no", "n", "false", "juvenile"], 0.0),
    "unstaged": np.nan,
}


def read_sample(
    length: ArrayLike, mature: ArrayLike, examined: ArrayLike | None
) -> tuple[Floats, Floats, Floats, int]:
    """Each row's length, number mature and number examined, and how many rows had a gap."""
    _checks.aligned(length=length, mature=mature, examined=examined)
    L = _checks.with_gaps("length", length)
    y = _checks.with_gaps("mature", _from_words(mature) if examined is None else mature)
    if L.size != y.size:
        raise InputError(
            f"length has {L.size} values and mature has {y.size}; give one of each a row."
        )
    if examined is None:
        n = np.ones(L.size)
        if (other := (y > 0) & (y != 1)).any():
            raise InputError(
                f"mature is {y[other][0]:g} in row {other.argmax() + 1}; give 1 or 0 for each "
                "animal, and not a share or a stage. For counts, give examined= as well."
            )
    else:
        n = _numbers_examined(examined, y)
    if (none := (L < _checks.SMALLEST) & (n > 0)).any():
        raise InputError(
            f"length is 0 in row {none.argmax() + 1}; leave out an animal that was not "
            "measured."
        )
    complete = _checks.complete_rows(L, y, n)
    used, left_out = complete & (n > _checks.SMALLEST), int((~complete).sum())
    L, y, n, note = L[used], y[used], n[used], _checks.note_left_out(left_out)
    if n.sum() < 3:
        raise InputError(
            f"Length and maturity are known for {n.sum():g} animals{note}; give them for at "
            "least 3."
        )
    if not y.any() or (y == n).all():
        raise InputError(
            f"{'Every' if y.any() else 'No'} animal is mature{note}; examine "
            f"{'smaller' if y.any() else 'larger'} ones too."
            + (" A blank is taken as unknown, and not as a no." if left_out else "")
        )
    if np.ptp(L) <= 1e-9 * L.max():
        raise InputError(f"length is {L[0]:g} for every animal; a curve needs it to vary.")
    return L, y, n, left_out


def _from_words(mature: ArrayLike) -> ArrayLike:
    """`mature`, with a number for each word that can mean only one thing."""
    if getattr(getattr(mature, "dtype", None), "kind", "O") not in "OUT":
        return mature
    cells = np.array(mature, dtype=object)
    for row, cell in enumerate(cells.flat):
        if (
            isinstance(cell, str)
            and any(map(str.isalpha, cell))
            and not _checks.is_blank(cell)
        ):
            if (word := cell.strip().lower()) not in _WORDS:
                raise InputError(
                    f"mature is {cell!r} in row {row + 1}. Say what every stage means, as in "
                    'column.map({"virgin": False, "ripe": True, "spent": True}). Blanks, and '
                    "stages that you do not list, are then left out as unknown."
                )
            cells.flat[row] = _WORDS[word]
    return cells


def _numbers_examined(examined: ArrayLike, y: Floats) -> Floats:
    n = _checks.with_gaps("examined", examined)
    if n.size != y.size:
        raise InputError(
            f"mature has {y.size} values and examined has {n.size}; give one of each a row."
        )
    if (over := y > n).any():
        row = over.argmax()
        raise InputError(
            f"mature is {y[row]:g} in row {row + 1}, and examined is only {n[row]:g}; give the "
            "number that were mature, and the number of mature and immature together."
        )
    if not (y > 1).any() and (y % 1 > 0).any():
        raise InputError(
            "mature holds shares; give the number that were mature, which is the share times "
            "the number examined."
        )
    return n
