"""The Python client, `gateway send` and `gateway fetch`, against a served office."""

import json
import re
import socket
import threading
import time
from contextlib import contextmanager, suppress
from decimal import Decimal
from urllib.parse import urlsplit

import pytest

from gateway.client import Bid, Client, InvalidInput, NoAnswer, Nomination, Refused, Trade
from tests.support import files
from tests.support.files import A, B
from tests.support.manual import DOCS
from tests.support.office import gateway
from tests.web.conftest import APRIL, MAY, WAY


def test_the_manuals_page_runs(site, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GATEWAY_URL", site.base)
    monkeypatch.setenv("GATEWAY_TOKEN", site.client("anna").token())
    names = {}
    for section in (DOCS / "participant/how-to/python.md").read_text().split("\n## "):
        if section.startswith("Collect results"):
            bert = Client(site.base, site.client("bert").token())
            (notice,) = (each for each in bert.documents() if each.type == "A21")
            assert bert.answer(notice, confirm=True).accepted
            assert bert.bid(APRIL, [Bid(10, 1)]).accepted
            site.office.run("2027-03-16T12:00")
        for code in re.findall(r"```python\n(.*?)```", section, re.S):
            exec(code, names)

    # 55 MW are asked above Bert's price, and he gets the other 5 of 60.
    printed = capsys.readouterr().out.splitlines()
    cai = site.office.cai(A, APRIL)
    assert {"2 25", f"B1 30 1.00 {cai}", f"B2 25 1.00 {cai}", "2 276"} <= set(printed)
    assert f"{APRIL} 2027-04 60 2027-03-16 11:00:00+00:00" in printed
    assert site.office.held(B, site.cai, "2027-03-20") == [5] * 24

    anna = names["office"]
    documents = list(anna.documents())
    assert [each.number for each in documents] == list(range(1, names["last"] + 1))
    kinds = {"acknowledgement", "allocation", "confirmation", "invoice", "rights", "specification"}
    assert kinds <= {each.kind for each in documents}
    (bill,) = (each.invoice for each in documents[:12] if each.invoice)
    assert bill.net == anna.invoices()[0].net == 40 * 743 * Decimal("1.25")
    assert anna.auction(APRIL).offered[0].price == 1
    assert anna.auction(MAY).offered == () and anna.result(MAY) is None
    (series,) = anna.schedules("2027-03-10")
    assert series.final and sum(point.mw for point in series.confirmed) == 48 * 10 + 48 * 25
    assert {r.cai: [p.mw for p in r.held] for r in bert.rights()}[site.cai] == [5]
    assert bert.schedules("2027-03-10") == []


@contextmanager
def losing_answers_to_posts(base, count):
    """The address of a proxy that passes requests on, but drops the answers to the first POSTs."""
    listener, target, lost = socket.create_server(("127.0.0.1", 0)), urlsplit(base), []

    def carry(source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)

    def serve():
        with suppress(OSError):
            while True:
                near, _ = listener.accept()
                with near, socket.create_connection((target.hostname, target.port)) as far:
                    is_post = near.recv(4, socket.MSG_PEEK) == b"POST"
                    threading.Thread(target=carry, args=(near, far), daemon=True).start()
                    if is_post and len(lost) < count:
                        lost.append(far.recv(1))
                    else:
                        carry(far, near)
                    near.shutdown(socket.SHUT_RDWR)

    threading.Thread(target=serve, daemon=True).start()
    with listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
    assert len(lost) == count


def test_a_retry_never_has_a_second_effect(site):
    office, token = site.office, site.client("anna").token()
    calls = [
        lambda client: client.bid(APRIL, [Bid(30, 4)]),
        lambda client: client.nominate("2027-03-10", [Nomination(site.cai, 7)]),
        lambda client: client.transfer(Trade(site.cai, 5, "2027-03-20"), to=B),
        lambda client: client.resell(Trade(site.cai, 5, "2027-03-21")),
    ]
    for call in calls:
        with losing_answers_to_posts(site.base, 1) as unreliable:
            assert call(Client(unreliable, token)).accepted
        repeated = call(Client(site.base, token))
        assert repeated.accepted and "changes nothing; revision 1 is in force" in repeated.note
    assert len(office.json("transfer", "list")) == len(office.json("resale", "list")) == 1

    # The client goes on from a schedule that another tool has sent, under that tool's ids.
    anna = Client(site.base, token)
    by_hand = files.series("MINE", site.cai, 30, direction=WAY, day="2027-03-11")
    assert office.nominate(A, by_hand, day="2027-03-11") == ["A01"]
    overrun = anna.nominate("2027-03-11", [Nomination(site.cai, 41)])
    assert not overrun.accepted and "A27" in [fault.code for fault in overrun.errors]
    assert anna.document(overrun.replies[0]).reasons[0].code == "A02"
    assert anna.nominate("2027-03-11", [Nomination(site.cai, 40)]).accepted
    (series,) = anna.schedules("2027-03-11")
    assert (series.series, series.revision, series.confirmed[0].mw) == ("MINE", 2, 40)

    with pytest.raises(InvalidInput, match=f"no right X on 2027-03-11. You have {site.cai}"):
        anna.nominate("2027-03-11", [Nomination("X", 1)])
    for call in (anna.rights, anna.schedules):
        with pytest.raises(Refused, match="day: Input should be less than"):
            call("9999-12-31")
    with pytest.raises(Refused, match="valid token") as refusal:
        Client(site.base, "wrong").auctions()
    assert refusal.value.status == 401
    assert anna.bid(APRIL, []).accepted
    office.run("2027-03-16T12:00")
    assert office.result(APRIL)[0] == []


def test_send_and_fetch_give_scripts_their_exit_codes(site, tmp_path, monkeypatch):
    token = site.client("anna").token()
    monkeypatch.setenv("GATEWAY_URL", site.base)
    monkeypatch.delenv("GATEWAY_TOKEN", raising=False)
    sheet, folder = tmp_path / "bids.csv", tmp_path / "replies"
    assert gateway("fetch", folder).code == 2
    monkeypatch.setenv("GATEWAY_TOKEN", token)

    def send(rows, *options):
        sheet.write_text(f"mw,price\n{rows}\n")
        return gateway("send", sheet, *(options or ("--auction", APRIL)))

    assert send("30,4.10").out.startswith("Accepted: bid.xml, received at 2027-03-02 10:00 CET.")
    sheet.write_text("mw,price,all_or_nothing\n30,4.10,no\n20,2,yes\n")
    assert gateway("send", sheet, "--auction", APRIL).code == 3  # AT-SI takes only divisible bids
    rejected = send("30,4.10", "--auction", MAY, "--json")
    assert (rejected.code, json.loads(rejected.out)[0]["errors"][0]["code"]) == (1, "A57")
    unsent = send("30,4.105")
    assert unsent.code == 1 and "line 2" in unsent.err
    assert send("25,4.10").code == 0
    plan = tmp_path / "plan.xml"
    plan.write_text(files.schedule(A, files.series("S1", site.cai, 30, direction=WAY)))
    assert gateway("send", plan).code == 0

    saved = json.loads(gateway("fetch", folder, "--sheets", "csv", "--json").out)
    outbox = site.office.home / "outbox" / A
    site.office.run()
    assert {p.name: p.read_bytes() for p in folder.glob("*.xml")} == {
        p.name: p.read_bytes() for p in outbox.glob("*.xml")
    }
    assert len(list(folder.glob("*.csv"))) == len(saved)
    assert gateway("fetch", folder).out == "Nothing is new.\n"
    assert gateway("fetch", folder, "--wait", 1).code == 3

    def send_later():
        time.sleep(0.5)
        Client(site.base, token).bid(APRIL, [Bid(26, 4)])

    threading.Thread(target=send_later).start()
    assert [each.kind for each in Client(site.base, token).documents(len(saved), wait=60)] == [
        "acknowledgement"
    ]
    site.office.run("2027-03-16T12:00")
    assert site.office.result(APRIL)[0] == [[26]]


def test_an_address_that_is_unsafe_or_silent_is_named(monkeypatch, tmp_path):
    with pytest.raises(InvalidInput, match="bids unencrypted"):
        Client("http://auctions.example.com", "token")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(NoAnswer, match="gave no answer in"):
            Client(url, "token", timeout=0.3).auctions()
        monkeypatch.setenv("GATEWAY_TOKEN", "token")
        assert gateway("fetch", tmp_path, "--url", url, "--timeout", 1).code == 4
