"""Remembering a result must not hide a cell that cannot be run twice."""

import itertools
import warnings

import numpy as np
import pytest

from tests.book.repeats import remembering


def test_a_repeat_is_a_fresh_copy_and_is_seldom_worked_out():
    calls = []
    doubled = remembering(lambda x: calls.append(x) or [2 * x])
    for _ in range(10):
        assert doubled(4).pop() == 8
    assert doubled(x=5) == [10] and calls == [4, 4, 5]


def test_a_function_that_drifts_is_seen_at_its_first_repeat():
    drifting = remembering(itertools.count().__next__)
    assert drifting() != drifting()


def test_a_generator_is_drawn_on_every_time():
    draw, after = remembering(lambda rng: rng.random()), set()
    for _ in range(4):
        draw(rng := np.random.default_rng(1))
        after.add(rng.random())
    assert after == {np.random.default_rng(1).random(2)[1]}


def test_a_function_made_in_a_cell_is_called_every_time():
    call = remembering(lambda rule: rule())
    assert [call(lambda x=x: x) for x in range(4)] == [0, 1, 2, 3]


def test_a_repeat_warns_again_though_the_first_was_silenced():
    doubtful = remembering(lambda: warnings.warn("doubt", stacklevel=1))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        doubtful()
    with pytest.warns(match="doubt") as heard:
        for _ in range(4):
            doubtful()
    assert len(heard) == 4
