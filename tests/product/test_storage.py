"""The stored format."""

import shutil
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine

from gateway.config.home import Home
from gateway.files import locked
from gateway.store import migrations
from gateway.store.rows import METADATA
from tests.support import oracle
from tests.support.files import APG, A, B, order, rights, schedule, series, share
from tests.support.office import Office, gateway


@pytest.mark.parametrize("make", [migrations.create, migrations.upgrade])
def test_the_migrations_give_the_declared_tables(make, tmp_path):
    engine = create_engine(f"sqlite:///{tmp_path}/office.db")
    with engine.connect() as db:
        make(db)
        context = MigrationContext.configure(db)
        assert context.get_current_revision() == migrations.HEAD
        assert compare_metadata(context, METADATA) == []
    engine.dispose()


def test_an_office_of_format_0001_opens_whole_and_goes_on(tmp_path):
    """It is the office that the delivery-day tutorial leaves, on the evening of 9 March."""
    shutil.unpack_archive(Path(__file__).parent / "offices" / "0001.tar.xz", tmp_path)
    office = Office(tmp_path)
    assert office.json("audit", "verify")["valid"]
    assert [line["net"] for line in office.json("statement", A)] == ["81730.00", "-110.00"]
    assert [each["open"] for each in office.json("invoice", "list")] == ["0.00"]
    assert b"<price.amount>4.10<" in office.do("message", "show", 1, "--raw").raw
    (right,) = office.json("rights", A, "--day", "2027-03-10")
    assert [int(hour["mw"]) for hour in right["held"]] == [30] * 10 + [20] * 4 + [30] * 10

    day = "2027-03-11"
    nomination = schedule(A, series("S1", right["cai"], 40, day), day=day)
    assert office.send(A, nomination).codes == ["A01"]
    office.run("2027-03-10T08:00")
    assert office.news(APG).one("NET").net("AT-CH") == [40] * 24
    assert office.json("audit", "replay")["replayed_from"] == 36
    assert [line["why"] for line in office.json("explain", right["auction"])["merit_order"]] == [
        "served",
        "marginal",
    ]

    # It keeps its old rulebook, which has no secondary market, until the operator replaces it.
    later = "2027-03-20"
    notice = rights(A, "A21", share(A, right["cai"], 5, later, B))
    office.do("party", "add", B, "--name", "Brook", "--admitted")
    assert office.send(A, notice).codes == ["A02", "A59"]
    office.rulebook.write_text(gateway("rulebook", "show", "at-ch-2011").out)
    assert office.send(A, notice).codes == ["A01"]
    office.audit()


def test_no_upgrade_runs_under_a_process_that_has_the_office_open(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "offices" / "0004.tar.xz", tmp_path)
    office = Office(tmp_path)
    with locked(Home(tmp_path).lock("open"), shared=True):
        assert "an older release has it open" in office.refused("audit", "verify")
    assert office.json("audit", "verify")["valid"]


def test_the_money_of_format_0001_goes_on_in_the_new_books(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "offices" / "0001.tar.xz", tmp_path)
    office = Office(tmp_path)
    office.run("2027-04-01T00:00")
    listed = [(each["id"], each["open"]) for each in office.json("invoice", "list")]
    assert listed == [("AT-2027-00001", "0.00"), ("AT-CN-2027-00001", "-132.00")]
    office.create("MAY", "2027-05", 1, "2027-04-02", "2027-04-09")
    office.bid(A, "MAY", (2, "1.00"), now="2027-04-03")
    office.run("2027-04-09")
    assert office.json("invoice", "list")[-1]["id"] == "AT-2027-00002"
    assert office.json("report", "income", "--month", "2027-03")[0]["income"] == "81620.00"
    office.audit()


def test_a_schedule_of_format_0001_is_revised_and_cut_like_any_other(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "offices" / "0001.tar.xz", tmp_path)
    office = Office(tmp_path)
    netted = office.send(APG, order(10, name="SECOND")).one("NET")
    assert [each.series[0].mw for each in office.news(A).tagged("CNF")] == [[10] * 24] * 2
    again = (
        (oracle.ROOT / "docs/examples/schedule.xml")
        .read_text()
        .replace("CAI-FROM-THE-RESULT", f"{A}-M270301-1")
    )
    assert office.send(A, again.replace("<revisionNumber>1<", "<revisionNumber>2<")).codes == [
        "A01"
    ]
    assert (netted["revisionNumber"], netted.net("AT-CH")) == ("4", [10] * 24)
    office.audit()


@pytest.mark.parametrize("stored_format", ["0002", "0004", "0005", "0006"])
def test_an_office_of_a_later_format_opens_whole_and_goes_on(tmp_path, stored_format):
    """It too is the office that the delivery-day tutorial leaves."""
    shutil.unpack_archive(Path(__file__).parent / "offices" / f"{stored_format}.tar.xz", tmp_path)
    office = Office(tmp_path)
    assert [line["net"] for line in office.json("statement", A)] == ["81730.00", "-110.00"]
    (right,) = office.json("rights", A, "--day", "2027-03-10")
    assert [int(hour["mw"]) for hour in right["held"]] == [30] * 10 + [20] * 4 + [30] * 10
    day = "2027-03-11"
    nomination = schedule(A, series("S1", right["cai"], 40, day), day=day)
    assert office.send(A, nomination).codes == ["A01"]
    office.run("2027-03-10T08:00")
    assert office.news(APG).one("NET").net("AT-CH") == [40] * 24
    office.audit()
