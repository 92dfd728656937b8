"""A cell that is run again asks the library for the same fits, and need not wait for them."""

import pickle
import warnings
from copy import deepcopy
from functools import wraps

_RECOMPUTED = 10  # one repeat in this many, so that a function that drifts is seen


def remembering(function):
    """`function`, answering most repeated calls with its first result and warnings."""
    known, repeats = {}, 0

    @wraps(function)
    def answer(*arguments, **named):
        nonlocal repeats
        call = _as_bytes(arguments, named)
        repeats += call in known
        if call in known and repeats % _RECOMPUTED != 1:
            result, doubts = deepcopy(known[call][0]), known[call][1]
        else:
            with warnings.catch_warnings(record=True) as doubts:
                result = function(*arguments, **named)
            # A call that draws on a generator, or alters what it is given, is always made.
            if call and call not in known and call == _as_bytes(arguments, named):
                known[call] = deepcopy(result), doubts
        for x in doubts:
            warnings.warn_explicit(x.message, x.category, x.filename, x.lineno)
        return result

    return answer


def _as_bytes(*values):
    """The filters count, since they decide which warnings a call gives."""
    try:
        return pickle.dumps((values, warnings.filters))
    except (pickle.PicklingError, AttributeError, TypeError):  # a function made in a cell
        return None
