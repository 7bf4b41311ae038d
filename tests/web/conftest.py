import shutil
from types import SimpleNamespace

import pytest

from tests.support import files
from tests.support.files import A, B, C
from tests.support.office import Office
from tests.support.rulebooks import RUN
from tests.support.web import Client, add_user, website

RULEBOOK, WAY = "at-si-2010", "AT-SI"
MARCH, APRIL = "AT-SI-M-BASE-------270301-01", "AT-SI-M-BASE-------270401-01"
MAY, DAILY = "AT-SI-M-BASE-------270501-01", "AT-SI-D-DAILYPRODU-270310-01"


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """On 2 March. A has won 40 MW of March and C 10; April is open, and May is planned."""
    office = Office.found(tmp_path_factory.mktemp("web") / "office", rulebooks=[RULEBOOK])
    office.open_auction(MARCH, "2027-03", 50, WAY)
    office.bid(A, MARCH, (40, "3.10"))
    office.bid(C, MARCH, (20, "1.25"))
    office.close_auction()
    office.pay_all()
    office.create(APRIL, "2027-04", 60, "2027-03-02", "2027-03-16T12:00", WAY, "2027-03-02T10:00")
    office.create(MAY, "2027-05", 777, "2027-04-08", "2027-04-15T12:00", WAY)
    office.send(files.ELES, files.capacity(files.ELES, {WAY: 100}))
    for login, party in (("anna", A), ("arno", A), ("bert", B), ("cleo", C), ("otto", None)):
        add_user(office, login, party)
    return office.home


@pytest.fixture
def site(prepared, tmp_path):
    office = Office(shutil.copytree(prepared, tmp_path / "office"))
    RUN.add(RULEBOOK)  # the copy runs it, though another test has founded the office
    if office.cluster:
        office.name_database(office.cluster.new_database())
        office.do("database", "copy")
    with website(office) as base:
        yield SimpleNamespace(
            office=office,
            base=base,
            cai=office.cai(A, MARCH),
            client=lambda login=None: Client(base, login),
        )
    office.audit()
