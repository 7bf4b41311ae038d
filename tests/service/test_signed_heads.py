"""Evidence against the office itself: signed heads of the journal."""

import json
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from datetime import UTC, datetime
from hashlib import sha256

import pytest

from gateway.channels.ssh_keys import create_key_pair
from tests.support.files import MARCH, OFFICE, A
from tests.support.real_clock import RealClockOffice
from tests.support.web import Client, website

APG, SWISSGRID = "10XAT-APG------Z", "10XCH-SWISSGRIDC"


def send_heads(office):
    office.edit(office.config, "heads_to_tsos = false", "heads_to_tsos = true")


def heads_of(office, tso):
    paths = sorted((office.home / "outbox" / tso).glob("*_NOT_*"))
    return [path for path in paths if "journal-head" in path.read_text()]


def fields(text):
    return dict(line.split(": ") for line in text.splitlines() if ": " in line)


def rewrite_the_past(office, old, new):
    """Change the entries and what follows from them, and rebuild the chain as the manual has it."""
    with closing(sqlite3.connect(office.home / "data" / "office.db")) as db, db:
        db.execute("UPDATE parties SET name = replace(name, ?, ?)", (old, new))
        previous = "0" * 64
        for seq, at, kind, body in db.execute("SELECT seq, at, kind, body FROM journal").fetchall():
            time = datetime.fromisoformat(at).replace(tzinfo=UTC).isoformat()
            changed = body.replace(old, new)
            previous = sha256(f"{previous}\n{seq}\n{time}\n{kind}\n{changed}".encode()).hexdigest()
            db.execute(
                "UPDATE journal SET body = ?, hash = ? WHERE seq = ?", (changed, previous, seq)
            )
        head = json.dumps([seq, previous])
        db.execute("UPDATE meta SET value = ? WHERE name = 'journal-head'", (head,))


@pytest.mark.sqlite
def test_a_head_that_went_out_exposes_a_rebuilt_chain(bare_office, tmp_path):
    office = bare_office
    office.run("2027-02-08T12:00")
    kept = tmp_path / "head.txt"
    kept.write_text(office.do("audit", "head").out)
    assert "fits the journal" in office.do("audit", "verify", "--head", kept).out

    rewrite_the_past(office, "Trader B", "Somebody else")
    assert "is not what it was" in office.call("audit", "verify").out
    office.run("2027-02-09T00:00")
    assert "is not what it was" in office.do("alert", "list", "--json").out

    # The office itself also removes its copies of the heads, and swaps its key.
    with closing(sqlite3.connect(office.home / "data" / "office.db")) as db, db:
        db.execute("DELETE FROM signed_heads")
    create_key_pair(office.home / "data" / "ssh_host_ed25519_key")
    office.do("audit", "replay")
    result = office.call("audit", "verify", "--head", kept, "--json")
    report = json.loads(result.out)
    assert (result.code, report["valid"], report["heads"][0]["own_key"]) == (1, False, False)
    assert "gives entry 5 another hash" in report["problems"][0]


@pytest.mark.both_databases
def test_each_tso_gets_one_head_a_day_if_the_setting_says_so(office):
    office.run("2027-02-07T12:00")
    assert heads_of(office, APG) == []
    send_heads(office)
    for now in ("2027-02-08T00:00", "2027-02-08T23:59", "2027-02-09T00:00"):
        office.run(now)
    for tso in (APG, SWISSGRID):
        options = [word for path in heads_of(office, tso) for word in ("--head", path)]
        checked = office.json("audit", "verify", *options)["heads"]
        assert [(each["signed"], each["own_key"]) for each in checked] == [
            ("2027-02-07T23:00:00Z", True),
            ("2027-02-08T23:00:00Z", True),
        ]
    assert heads_of(office, A) == []
    of_the_seventh = office.do("audit", "head", "--day", "2027-02-07").out
    assert fields(of_the_seventh)["signed"] == "2027-02-07T11:00:00Z"
    assert "No head is signed" in office.refused("audit", "head", "--day", "2027-02-06")


def test_on_the_real_clock_heads_go_out_and_a_delayed_result_gets_its_own(tmp_path, monkeypatch):
    office = RealClockOffice.found_at("2027-02-15T08:00", tmp_path / "o", monkeypatch, traders=(A,))
    office.create("MARCH", "2027-03", 20, "2027-02-15T08:00", "2027-02-15T12:00")
    office.run("2027-02-15T16:00")  # after an outage over the gate
    at_gate = office.do("audit", "head", "--auction", "MARCH").out
    assert ("publication" in fields(at_gate), heads_of(office, APG)) == (False, [])

    office.do("outage", "resume", "--reason", "Nobody was kept out")
    office.run("2027-02-16T00:00")
    later = office.do("audit", "head", "--auction", "MARCH").out.removeprefix(at_gate)
    assert int(fields(later)["entry"]) > int(fields(at_gate)["entry"])
    assert ("publication" in fields(later), len(heads_of(office, APG))) == (True, 1)
    office.audit()


def test_a_result_is_tied_to_the_head_at_its_gate(office, auction, tmp_path):
    office.bid(A, MARCH, (5, "2.00"))
    assert "No head is signed" in office.refused("audit", "head", "--auction", MARCH)
    office.close_auction()
    office.run("2027-02-16T12:00")
    text = office.do("audit", "head", "--auction", MARCH).out
    head = fields(text)

    office.do("audit", "export", MARCH, "--out", tmp_path / "case.zip")
    with zipfile.ZipFile(tmp_path / "case.zip") as case:
        assert case.read("head.txt").decode() == text
        entries = [json.loads(line) for line in case.read("journal.jsonl").splitlines()]
    (gate,) = (each for each in entries if each["hash"] == head["hash"])
    assert gate["at"] == "2027-02-15T11:00:00+00:00"
    assert sha256(office.news(A).one("RES").content).hexdigest() in gate["body"]

    with website(office) as base:
        client = Client(base)
        assert "Signed head" in client.get(f"/auctions/{MARCH}").text
        assert client.request("GET", f"/auctions/{MARCH}/head").text == text
        publication = client.request("GET", f"/auctions/{MARCH}/publication").content
        page = client.get("/journal")
        newest = page.tree.xpath("//a[text()='Download']/@href")[0]
        assert client.request("GET", newest).text == office.do("audit", "head").out
        assert client.get("/journal/999").status == 404
    assert sha256(publication).hexdigest() == head["publication"]
    assert (office.home / "data" / "ssh_host_ed25519_key.pub").read_text().strip() in page.text


def test_openssh_accepts_the_signature(bare_office, tmp_path):
    if not shutil.which("ssh-keygen"):
        pytest.skip("OpenSSH is not installed")
    bare_office.run("2027-02-08T12:00")
    statement, begin, rest = bare_office.do("audit", "head").out.partition("-----BEGIN")
    (tmp_path / "signature").write_text(begin + rest)
    key = (bare_office.home / "data" / "ssh_host_ed25519_key.pub").read_text()
    (tmp_path / "signers").write_text(f"office {key}")
    call = [
        "ssh-keygen",
        "-Y",
        "verify",
        "-f",
        "signers",
        "-I",
        "office",
        "-n",
        "tieline-journal",
        "-s",
        "signature",
    ]
    for text, passes in ((statement, True), (statement.replace("entry: 5", "entry: 4"), False)):
        done = subprocess.run(call, input=text.encode(), cwd=tmp_path, capture_output=True)
        assert (done.returncode == 0) == passes, done.stderr


def test_a_kept_head_may_be_untidy_but_not_altered(bare_office, tmp_path):
    office, file = bare_office, tmp_path / "head.txt"
    earlier = office.copy(tmp_path / "earlier")
    office.do("party", "update", A, "--name", "Renamed")
    office.run("2027-02-08T12:00")
    text = office.do("audit", "head").out

    def verify(content, where=office):
        file.write_bytes(content)
        result = where.call("audit", "verify", "--head", file)
        return result.code, result.out + result.err

    pasted = "Dear all,\r\n\r\n  " + text.replace("\n", " \r\n  ").replace(": ", ":\xa0")
    for content in (pasted.encode("utf-16"), text.rstrip().encode("utf-8-sig")):
        assert verify(content)[0] == 0
    for content, words in [
        (text.replace("entry: 6", "entry: 5"), "signature does not hold"),
        (text.replace(OFFICE, A), "signature does not hold"),
        (text[:-60], "no whole signed head"),
        (text + text[:-60], "incomplete or mangled"),
        ("", "no whole signed head"),
    ]:
        code, said = verify(content.encode())
        assert (code, words in said) == (1, True), said
    assert "the journal ends before it" in verify(text.encode(), earlier)[1]


def test_a_key_that_cannot_sign_raises_an_alert_and_stops_nothing(bare_office):
    key = bare_office.home / "data" / "ssh_host_ed25519_key"
    key.write_text("damaged")
    bare_office.run("2027-02-08T12:00")
    assert "No head of the journal" in bare_office.do("alert", "list", "--json").out
    create_key_pair(key)
    bare_office.run()
    assert bare_office.json("alert", "list") == []
    assert fields(bare_office.do("audit", "head").out)["entry"] == "5"
