"""The demo, from the checkout and from an installed wheel."""

import os
import subprocess
import sys

from tests.support import oracle
from tests.support.office import Office, gateway


def test_the_demo_runs_twice_and_prints_what_the_readme_shows(tmp_path):
    first, second = (gateway("demo", tmp_path / "demo") for _ in range(2))
    assert (first.code, first.err, first.out) == (0, "", second.out)
    shown = (oracle.ROOT / "README.md").read_text().split("```text\n")[1].split("```")[0]
    for table in shown.split("\n\n"):
        assert table in first.out

    office = Office(tmp_path / "demo")
    assert {each["channel"] for each in office.json("message", "list")} == {"folder", "sftp"}
    # Alpine's 50 MW are capped at 40, at 2.75 for 743 hours; 20 MW are then cut for 4 hours.
    assert [line["net"] for line in office.json("statement", "11XEXAMPLE-A---Y")] == [
        "81730.00",
        "-220.00",
    ]
    # Brook's 15 MW earn the first price of 1.50 for 24 hours; Dune gets 80 - 25 - 18 MW at 2.20.
    assert office.amounts("11XEXAMPLE-B---T", "resale") == ["-540.00"]
    assert office.amounts("11XEXAMPLE-D---J", "capacity") == ["1953.60"]
    # On the cable, Fjord's 40 MW pay the reserve price of 1.50 for 168 hours. From 18:00 to 18:45
    # it takes 30 MW, and Ember's default bid sets the price of 2.00 for the other 20 MW.
    assert sorted(office.amounts("11XEXAMPLE-F---9", "capacity")) == ["10080.00", "45.00"]
    assert office.amounts("11XEXAMPLE-E---E", "capacity") == ["30.00"]
    office.audit()


def test_the_demo_never_replaces_a_real_office(office):
    result = gateway("demo", office.home)
    assert (result.code, "no earlier demo" in result.err) == (1, True)
    assert len(office.json("party", "list")) == 6


def test_the_demo_works_from_a_wheel_away_from_the_checkout(tmp_path):
    def python(*arguments, **options):
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "build", "--no-isolation", "--outdir", "dist", oracle.ROOT)
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    python("-m", "pip", "install", "--no-index", "--no-deps", "--target", "site", wheel)
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    where = python("-c", "from gateway.resources import SCHEMAS; print(SCHEMAS)", env=installed)
    assert where.startswith(str(tmp_path / "site"))
    assert "verify" in python("site/bin/gateway", "demo", env=installed)
    assert list(tmp_path.glob("demo-office/outbox/*/*_CUR_*.xml"))


def test_check_and_clear_load_no_heavy_package(tmp_path):
    (tmp_path / "bids.csv").write_text("participant,mw,price\na,1,1\n")
    terms = [
        "--rulebook",
        "at-ch-2011",
        "--direction",
        "AT-CH",
        "--period",
        "2027",
        "--offered",
        "1",
    ]
    for call in (
        ["check", oracle.ROOT / "docs/examples/schedule.xml"],
        ["clear", "bids.csv", *terms],
    ):
        command = [sys.executable, "-X", "importtime", "-m", "gateway", *call]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        assert "typer" in loaded
        assert not loaded & {"sqlalchemy", "alembic", "paramiko", "cryptography"}
