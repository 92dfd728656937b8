"""The library's trial, against the one that part 6.2b writes out by hand."""

import ast
from dataclasses import replace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from lobsterbook.authoring import ROOT
from lobsterlib import teaching as tg


@pytest.fixture(scope="module")
def by_hand():
    """The page's lobsters and functions, without the trials that it runs."""
    names = {}
    page = nbformat.read(ROOT / "chapters/06-virtual-fishery/2b-faults.ipynb", 4)
    for cell in (x for x in page.cells if x.cell_type == "code"):
        tree = ast.parse(cell.source)
        if "stocks" in names:
            tree.body = [
                x for x in tree.body if isinstance(x, ast.FunctionDef | ast.ClassDef)
            ]
        exec(compile(tree, cell.id, "exec"), names)
    names["replicates"] = 3
    return names


@pytest.mark.parametrize("place", ["Belize", "Hawaiian"])
def test_every_world_gives_the_same_catches_as_the_page(by_hand, place):
    ours, stock = tg.Trial({"None": len}, 3).worlds[place], by_hand["stocks"][place]
    worlds = ours.broken() | {"kind": ours.kind()}
    pages = by_hand["broken"](stock) | {"kind": by_hand["Scenario"](by_hand["kind"](stock))}
    assert list(worlds) == list(pages)
    fishing = {
        "rates": np.full(4, 0.8),
        "noise": 0.2,
        "steps": 12,
        "past_f": 0.5,
        "sample": 50,
    }
    for name, world in worlds.items():
        log, expected = world.fish(**fishing), by_hand["fish"](pages[name], **fishing)
        assert (world.k, world.m) == (pages[name].k, pages[name].m)
        for field, values in log._asdict().items():
            np.testing.assert_allclose(values, getattr(expected, field), err_msg=name)


@pytest.mark.parametrize("years_ago", [1, 3])
def test_a_change_in_recruitment_reaches_the_catch_when_it_is_said_to(years_ago):
    world = tg.Trial({"None": len}, 1).worlds["Belize"].kind()
    world = replace(world, stock=replace(world.stock, season=(1,) * 12))
    halved = replace(world, recruits=0.5, years_ago=years_ago)
    usual, poor = (x.fish(np.full(60, 0.8), 0, 12).catch[0] for x in (world, halved))
    months_affected = np.sum(poor < 0.999 * usual)
    assert months_affected == pytest.approx(12 * years_ago, abs=1)


def test_a_method_that_is_wrong_by_known_factors_is_marked_so():
    def analyst(world):
        return np.full(world.replicates, 2 * world.creep / world.m)

    trial = tg.Trial({"Told": analyst, "Untold": analyst}, 5, given_m=["Told"])
    assert repr(trial.marks()).count("2.00 (2.00 to 2.00)") == 4
    trial.plot_effects()
    grid = [x.get_text() for x in plt.gca().texts]
    plt.close()
    assert grid[:4] == ["1.3   1.3"] * 2 + ["0.7   0.7"] * 2
    assert grid[-2:] == ["0.8   0.8", "not used"] and len(grid) == 2 * 12


def test_says_what_is_wrong_with_its_methods():
    with pytest.raises(ValueError, match="give some"):
        tg.Trial([len])
    with pytest.raises(ValueError, match="use one of"):
        tg.Trial({"Mine": len}).spreads("Yours")
