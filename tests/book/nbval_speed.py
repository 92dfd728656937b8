"""Work that nbval does and never looks at."""

import pytest

from tests.book.nbval_kernel import printed_by

# Each figure is still made and shown, and nbval compares its line of text.
NO_PICTURES = "get_ipython().config.InlineBackend.figure_formats = set()"


def pytest_addoption(parser):
    parser.addoption(
        "--figures-drawn",
        action="store_true",
        help="the build has just drawn every figure, so nbval's kernels need not",
    )


def pytest_configure():
    from nbval import kernel

    kernel.pformat = lambda message: message  # it is for a log that is turned off


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if getattr(item, "cell_num", None) == 0 and item.config.getoption("figures_drawn"):
        printed_by(NO_PICTURES, item, silent=True)
    return (yield)
