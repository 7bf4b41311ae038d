"""A TSO sends its NTC as a sheet."""

from tests.support import files
from tests.support.office import gateway
from tests.support.web import add_user
from tests.web.conftest import DAILY


def test_a_second_sheet_for_the_same_day_revises_the_first(site, tmp_path, monkeypatch):
    add_user(site.office, "tessa", files.APG)
    monkeypatch.setenv("GATEWAY_URL", site.base)
    monkeypatch.setenv("GATEWAY_TOKEN", site.client("tessa").token())
    sheet = tmp_path / "ntc.csv"
    for kilowatts in (70000, 80000, 80000):
        sheet.write_text(f"Tag;NTC AT>SI (kW)\n10.03.2027;{kilowatts}\n")
        sent = gateway("send", sheet)
        assert sent.code == 0, sent.out + sent.err
    site.office.run("2027-03-09T09:10")
    # ELES has stated 100 MW. Nobody nominates, so all of APG's lower value is on offer.
    assert site.office.json("auction", "show", DAILY)["offered"] == [80] * 24
