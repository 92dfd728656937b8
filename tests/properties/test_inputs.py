"""Whatever goes in, out comes a clean answer or a message of the library's own."""

import re
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import lobsterlib as ll
from lobsterlib.errors import InputError
from tests.properties.calls import EVERYTHING, Call, numbers

pytestmark = pytest.mark.xdist_group("calls")  # so that each valid call is made once

NEVER_NEGATIVE = (
    r"(n0|k|msy|stock|standing_stock|recruits|catch|numbers|biomass.*|exposed|weight|"
    r"spawners|mean_number|entering|start|end|average|lower|upper|f|z)"
)
JUNK = [
    *[None, "text", np.nan, np.inf, -1, 0, 3.0, 1e300, 1e-300, True],
    *[[], [1, None], [[1, 2], [3]], np.ones((2, 2)), {"a": 1}, pd.Timestamp(2020, 1, 1)],
]


def fault(call, **changes):
    """What is wrong with the way that `call` met these arguments, if anything is."""
    try:
        result, _ = call(**changes)
    except (ValueError, FileNotFoundError) as error:
        return "" if isinstance(error, InputError) else f"raw {error!r}"
    except Exception as error:
        return f"raw {error!r}"
    repr(result)
    for name, found in numbers(result).items():
        if np.isnan(found).any():
            return f"NaN in {name or 'the result'}"
        if re.fullmatch(NEVER_NEGATIVE, name.rpartition(".")[2]) and (found < 0).any():
            return f"negative {name}"
    return ""


def each_call_with(arguments):
    """Run a test on the calls for which `arguments` finds something to vary."""
    calls = [call for call in EVERYTHING if arguments(call)]
    assert calls, f"no call has {arguments.__name__}"
    return pytest.mark.parametrize("call", calls, ids=str)


def with_defaults(call):
    """Every argument of the valid call, given or not."""
    return {name: x.default for name, x in call.parameters().items()} | call.arguments()


def columns(call):
    arguments = call.arguments().items()
    return {
        k: np.asarray(x, float) for k, x in arguments if isinstance(x, np.ndarray | list)
    }


def flat_columns(call):
    return {name: x for name, x in columns(call).items() if x.ndim == 1}


def paired_columns(call):
    """The names of the columns that are as long as another."""
    sizes = {name: len(x) for name, x in columns(call).items()}
    return [name for name, size in sizes.items() if list(sizes.values()).count(size) > 1]


def floats(call):
    arguments = with_defaults(call).items()
    return {name: x for name, x in arguments if isinstance(x, float | np.ndarray)}


def integers(call):
    return {name: x for name, x in with_defaults(call).items() if type(x) is int}


@pytest.mark.parametrize("call", EVERYTHING, ids=str)
def test_the_valid_call_is_answered(call):
    call.result()
    assert fault(call) == ""


@each_call_with(Call.parameters)
def test_junk_in_any_argument(call):
    tried = [(name, junk) for name in call.parameters() for junk in JUNK]
    for name, valid in columns(call).items():
        invalid = [0 * valid, 1 + 0 * valid, valid[:1], valid[:-1], valid[::-1], -valid]
        tried += [(name, junk) for junk in invalid]
    faults = [(name, junk, fault(call, **{name: junk})) for name, junk in tried]
    assert [f"{name}={junk!r:.30}: {why:.150}" for name, junk, why in faults if why] == []


@each_call_with(columns)
def test_dates_and_masked_values_are_never_taken_for_numbers(call):
    for name, valid in columns(call).items():
        days = pd.Series(pd.date_range("2020", periods=len(valid)))
        masked = np.ma.masked_array(valid, valid == valid.max())
        missing = [] if name == "cpue" else [masked]  # a catch rate may have gaps
        for junk in days, days - days[0], days.dt.tz_localize("UTC"), *missing:
            with pytest.raises(ValueError, match=f"{name}|order"):
                call(**{name: junk})


@each_call_with(floats)
@settings(max_examples=8, phases=[Phase.generate])
@given(st.data())
def test_numbers_far_from_the_valid_ones(call, data):
    changes = {}
    for name, x in floats(call).items():
        powers = st.floats(-3, 3) if data.draw(st.booleans()) else st.just(0.0)
        changes[name] = x * 10 ** data.draw(powers)
        if np.ndim(x) == 1 and name != "midpoints":
            rng = np.random.default_rng(data.draw(st.integers(0, 99)))
            changes[name] *= rng.lognormal(0, data.draw(st.floats(0, 1)), len(x))
    assert fault(call, **changes) == ""


CONTAINERS = {
    "list": list,
    "tuple": tuple,
    "labelled": lambda x: pd.Series(x, np.arange(len(x)) + 500),
    "categorical": lambda x: pd.Series(pd.Categorical(x, np.unique(x)[::-1])),
    "nullable": lambda x: pd.Series(x).convert_dtypes(),
    "object": lambda x: pd.Series(x, dtype=object),
}


def assert_same(result, expected):
    found, expected = numbers(result), numbers(expected)
    assert found.keys() == expected.keys()
    for name in found:
        np.testing.assert_allclose(found[name], expected[name], rtol=1e-9, err_msg=name)


@each_call_with(flat_columns)
def test_any_container_gives_the_same_answer(call):
    flat, expected = flat_columns(call), call.result()
    for hold in CONTAINERS.values():
        assert_same(call(**{name: hold(x) for name, x in flat.items()})[0], expected)


@each_call_with(paired_columns)
def test_one_column_in_another_order_is_matched_up_or_refused(call):
    held = {
        name: pd.Series(x) if x.ndim == 1 else pd.DataFrame(x)
        for name, x in columns(call).items()
    }
    expected = call.result()
    for name in paired_columns(call):
        try:
            result, _ = call(**held | {name: held[name].iloc[::-1]})
        except ValueError as error:
            assert "order" in str(error)
        else:
            assert_same(result, expected)


@each_call_with(integers)
def test_a_whole_number_may_be_written_as_a_float(call):
    counts = {name: float(x) for name, x in integers(call).items()}
    assert_same(call(**counts)[0], call.result())


def test_fault_reports_each_kind_of_fault():
    def giving(outcome):
        return fault(lambda: (outcome(), []))

    assert giving(lambda: pd.DataFrame({"stock": [1.0]})) == ""
    assert giving(lambda: pd.DataFrame({"stock": [-1.0]})) == "negative stock"
    assert giving(lambda: np.nan) == "NaN in the result"
    assert giving(lambda: np.ones(2) + np.ones(3)).startswith("raw ValueError")


def narrowed(values):
    """Those of `values` that hold whole numbers, in the small types of pd.to_numeric."""
    small = {}
    for name, value in values.items():
        if type(value) in (int, float) and value == round(value):
            small[name] = np.min_scalar_type(int(value)).type(value)
        elif is_dataclass(value) and all(x.init for x in fields(value)):
            changes = narrowed({x.name: getattr(value, x.name) for x in fields(value)})
            if changes:
                small[name] = replace(value, **changes)
    return small


def small_integers(call):
    return narrowed(with_defaults(call))


@each_call_with(small_integers)
def test_small_integer_types_do_not_overflow(call):
    assert_same(call(**small_integers(call))[0], call.result())


@pytest.mark.parametrize("hold", CONTAINERS.values(), ids=CONTAINERS)
@pytest.mark.parametrize(
    ("call", "name", "pair"),
    [
        (Call("catch_curve"), "between", (95, 135)),
        (Call("powell_wetherall"), "between", (95, 135)),
        (Call("per_recruit_at_age"), "before_spawning", (0.2, 0.6)),
        (Call("Priors"), "n0", (1e3, 1e6)),
    ],
    ids=str,
)
def test_a_pair_may_come_in_any_container(call, name, pair, hold):
    found, expected = (call(**{name: x})[0] for x in (hold(np.array(pair)), pair))
    assert_same(found, expected)
    if isinstance(found, ll.PerRecruit):
        assert found.spawning_ratio(0.5) == expected.spawning_ratio(0.5)
