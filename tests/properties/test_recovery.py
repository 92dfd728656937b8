"""Every method has a test that exact data give back their truth, or a reason for none."""

import re

from lobsterbook.authoring import ROOT
from tests.properties.calls import FUNCTIONS

ESTIMATES_NOTHING = {
    *["pauly_m", "then_age_m", "then_growth_m"],  # published formulas
    *["read_catch_effort", "read_lengths", "restructure"],
}


def test_each_function_is_in_its_rooms_properties():
    """They are in its ``test_properties.py``, or under "# Properties" in another file."""
    text = "".join(
        words if path.stem == "test_properties" else words.partition("\n# Properties\n")[2]
        for path in ROOT.glob("tests/*/test_*.py")
        for words in [path.read_text("utf-8")]
    )
    names = {call.name for call in FUNCTIONS} - ESTIMATES_NOTHING
    assert [name for name in sorted(names) if not re.search(rf"\b{name}\b", text)] == []
