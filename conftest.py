"""Settings shared by the unit tests, the doctests and nbval."""

import os

import pytest

# A progress bar appears only on a slow machine, so it must not reach compared outputs.
os.environ["TQDM_DISABLE"] = "1"


def _refuse_skip(report):
    if report.skipped and os.environ.get("LOBSTERLIB_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, and LOBSTERLIB_NO_SKIPS is set: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))
