"""`gateway audit export`."""

import csv
import hashlib
import io
import json
import shlex
import zipfile

import pytest

from tests.support.files import MARCH, A, B, C, D, bid, lot
from tests.support.office import gateway


@pytest.fixture
def disputed(office, auction):
    """C is rejected once and then too late. A has also bid for April, which is still open."""
    office.create("APRIL", "2027-04", 100, "2027-02-08T12:00", "2027-03-15")
    office.bid(A, "APRIL", (5, "88.88"))
    office.bid(A, auction, (40, "4.10"))
    office.bid(B, auction, (40, "3.33"), (40, "2.75"))
    office.bid(D, auction, (40, "3.00"))
    office.send(C, bid(C, lot("B1", 5, "1.234")))
    assert "still sealed" in office.refused("audit", "export", auction)
    office.close_auction()
    office.send(C, bid(C, lot("B1", 5, "9.00"), revision=2))
    return office


def exported(office, path, *options):
    office.do("audit", "export", MARCH, "--out", path, *options)
    with zipfile.ZipFile(path) as archive:
        archive.extractall(path.parent)
        return {name: archive.read(name) for name in archive.namelist()}


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.mark.both_databases
def test_the_evidence_can_be_checked_without_the_office(disputed, tmp_path, monkeypatch):
    files = exported(disputed, tmp_path / "evidence.zip")
    sums = dict(line.split()[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert [(row["sender"], row["verdict"]) for row in rows(files["messages.csv"])] == [
        (A, "accepted"),
        (B, "accepted"),
        (D, "accepted"),
        (C, "rejected"),
        (C, "rejected"),
    ]
    assert not any(b"88.88" in content for content in files.values())
    entries = [json.loads(line) for line in files["journal.jsonl"].splitlines()]
    for entry in entries:
        lines = "\n".join(str(entry[key]) for key in ("previous", "seq", "at", "kind", "body"))
        assert hashlib.sha256(lines.encode()).hexdigest() == entry["hash"]
    bodies = "".join(entry["body"] for entry in entries)
    documents = [name for name in sums if name.startswith(("received/", "sent/"))]
    assert {"ACK", "RES", "INV", "PUB", "SPC"} == {
        name.split("_")[5] for name in documents if name.startswith("sent/")
    }
    assert [name for name in documents if sums[name] not in bodies] == []

    monkeypatch.chdir(tmp_path)
    command = files["README.txt"].decode().split("\ngateway ")[1].replace("\\\n", "")
    again = gateway(*shlex.split(command), "--json")
    assert again.code == 0, again.err
    assert [line["awarded"] for line in json.loads(again.out)["bids"]] == [40, 40, 0, 20]
    assert [row["awarded"] for row in rows(files["merit-order.csv"])] == ["40", "40", "20", "0"]


def test_the_evidence_for_one_party_names_no_other(disputed, tmp_path):
    files = exported(disputed, tmp_path / "evidence.zip", "--party", B)
    assert [name for name, content in files.items() if A.encode() in content] == []
    assert [name for name, content in files.items() if C.encode() in content] == []
    assert [row["participant"] for row in rows(files["bids.csv"])] == ["bidder 1", B, B, "bidder 3"]


def test_the_evidence_for_a_party_holds_what_its_agent_sent(office, auction, tmp_path):
    office.do("party", "update", C, "--acts-for", B)
    assert office.send(C, bid(B, lot("B1", 5, "1.00"))).codes == ["A01"]
    office.bid(C, auction, (5, "2.00"))
    office.close_auction()
    files = exported(office, tmp_path / "evidence.zip", "--party", B)
    assert [name for name in files if name.startswith("received/")] == ["received/1.xml"]
    assert sum("_ACK_" in name for name in files) == 1
