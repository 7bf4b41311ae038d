import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import oracle
from tests.support.office import Office

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture
def shared():
    if not oracle.SHARED.is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return oracle.SHARED


@pytest.fixture
def bare_office(tmp_path):
    """An office with four admitted traders, for tests that damage it."""
    return Office.found(tmp_path / "office")


@pytest.fixture
def office(bare_office):
    """The same; afterwards all that it sent must be valid, and its journal must replay."""
    yield bare_office
    bare_office.audit()


@pytest.fixture
def auction(office):
    """100 MW AT-CH for March 2027, open for bids."""
    return office.open_auction()
