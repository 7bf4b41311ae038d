import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import oracle, postgres
from tests.support.office import Office

pytest_plugins = ["tests.support.articles"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Each step of an office waits for its disk. No test cuts the power, so a memory disk will do.
_MEMORY_DISK = Path("/dev/shm")
_is_ample = _MEMORY_DISK.is_dir() and shutil.disk_usage(_MEMORY_DISK).free > 4 * 10**9
if _is_ample and "TMPDIR" not in os.environ and not os.statvfs(_MEMORY_DISK).f_flag & os.ST_NOEXEC:
    os.environ["TMPDIR"] = tempfile.tempdir = str(_MEMORY_DISK)


def pytest_xdist_auto_num_workers():
    """One more than there are cores, as many tests wait for a server or a clock."""
    return (os.cpu_count() or 1) + 1


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="put every office on PostgreSQL")
    parser.addoption("--kills", type=int, default=2, help="for each phase and database")


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_databases"):
        metafunc.parametrize("database", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture(scope="session")
def cluster():
    if postgres.BIN is None:
        pytest.skip("PostgreSQL is not installed")
    server = postgres.Cluster()
    yield server
    server.close()


@pytest.fixture(autouse=True)
def database(request, monkeypatch):
    """Where the offices that a test founds are kept."""
    marked = request.node.get_closest_marker
    wanted = marked("postgres") or (request.config.getoption("postgres") and not marked("sqlite"))
    kind = getattr(request, "param", "postgresql" if wanted else "sqlite")
    if kind == "postgresql":
        monkeypatch.setattr(Office, "cluster", request.getfixturevalue("cluster"))
    return kind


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
def offices(tmp_path):
    """Makes offices like `office` for these rulebooks, with traders that have ample guarantees.

    With `any_size`, the rulebook's limits on the size of bids are taken out.
    """
    made = []

    def found(*rulebooks, guarantee="100000000", any_size=False, **options):
        options.setdefault("options", ("--guarantee", guarantee))
        made.append(Office.found(tmp_path / f"office-{len(made)}", rulebooks=rulebooks, **options))
        for path in made[-1].home.glob("config/rulebooks/*") if any_size else ():
            text = re.sub(r"max_bid_percent = 7\n", "", path.read_text())
            path.write_text(text.replace("offer_above_mw = 30", "offer_above_mw = 99999"))
        return made[-1]

    yield found
    for office in made:
        office.audit()


@pytest.fixture
def auction(office):
    """100 MW AT-CH for March 2027, open for bids."""
    return office.open_auction()
