import numpy as np
import pandas as pd
import pytest

from lobsterlib._display import format_number
from lobsterlib.teaching import table


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.44, "0.4400"),
        (999.96, "1,000"),
        (-1234.5678, "−1,235"),
        (9.9999e-6, "1.000 × 10⁻⁵"),
    ],
)
def test_numbers(value, text):
    assert format_number(value) == text


def test_a_table_keeps_text_as_text():
    frame = pd.DataFrame(
        {
            "<h>": ["<script>"],
            "n": np.array([np.int64(12000)], dtype=object),
            "x": [np.nan],
        },
        index=["a&b"],
    )
    html = table(frame)._repr_html_()
    for cell in "&lt;h&gt;", "&lt;script&gt;", "a&amp;b", "12,000", "–":
        assert f">{cell}</t" in html
