"""The desk's forms and pages that a usual month does not need."""

import socket
from contextlib import closing, contextmanager
from types import SimpleNamespace

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from gateway.config.home import Home
from gateway.market import clearing
from gateway.service.runner import Runner
from gateway.web.app import Website
from tests.support import bank, files
from tests.support.desk import Desk, rows
from tests.support.files import APG, MARCH, A, B, C, D
from tests.support.office import Office
from tests.support.web import add_user
from tests.web.conftest import APRIL

WHY = {"reason": "As agreed"}


@contextmanager
def in_this_process(office):
    """The website without the service's jobs, so that a patched function holds in it."""
    with Runner(Home(office.home)) as runner, socket.create_server(("127.0.0.1", 0)) as listener:
        service = SimpleNamespace(runner=runner, wake=lambda: None, failing=dict, health=None)
        with closing(Website(service, listener)):
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"


def test_a_partys_life(site):
    office, address = site.office, f"/desk/parties/{D}"
    add_user(office, "root", None, "administrator")
    desk, otto = Desk(site.base, "root"), Desk(site.base, "otto")

    def party():
        return office.json("party", "show", D)

    assert "set-channel" not in otto.offers(address)
    older_page = desk.form(address, "set-channel")
    desk.do(address, "set-channel", {"email": "d@example.com", "client": C})
    desk.post(older_page, {"dialect": "ess-3.3"})
    assert [party()[key] for key in ("email", "acts_for", "dialect")] == [
        *("d@example.com", [C], "ess-3.3")
    ]
    key = (
        Ed25519PrivateKey.generate()
        .public_key()
        .public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH)
    )
    assert "notes.txt, line 1" in desk.fill(address, "set-ssh-keys", file=("notes.txt", b"x")).text
    desk.do(address, "set-ssh-keys", file=("d.pub", key))
    assert party()["ssh_keys"] == [key.decode()]
    desk.do(address, "set-ssh-keys", {f"revoke.{key.decode()[-16:]}": "yes"})
    desk.do(
        address,
        "set-server",
        {"host": "127.0.0.1", "user": "gw", "deliver_to": "in"},
        ("h.pub", key),
    )
    assert "The office's public key" in desk.get(address).text
    desk.do(address, "set-server", {"remove": "yes"})
    desk.do(address, "set-ecp", {"code": "10V000000000001X"})
    desk.do(address, "set-mail-profile", {"digest": "sha512"})
    desk.do(address, "change-party", {"name": "Delta", "relative": B})
    desk.do(address, "join", {"balance_group": B, "from": "2027-06"})
    now = party()
    assert (now["ssh_keys"], now["server"], now["related_to"]) == ([], [], [B])
    assert (now["mail_profile"][0]["digest"], now["ecp"][0]["code"][-2:]) == ("sha512", "1X")
    assert {each["nominator"] for each in now["arrangements"]} == {B}
    desk.do(address, "leave", {"from": "2027-06"})

    desk.do(address, "record-collateral", {"deposit": "8000"})
    reference = desk.do(address, "repay", {"source": "deposit", "amount": "500"}).split()[-1][:-1]
    assert party()["collateral"][0]["deposit"] == "7500.00"
    desk.do(f"/desk/invoices/{reference}/details", "withdraw-repayment", WHY)
    assert party()["collateral"][0]["deposit"] == "8000.00"

    assert "“Until”" in desk.fill(address, "suspend", WHY | {"until": "2027-01-01T00:00"}).text
    for key, values, standing in (
        ("suspend", WHY, "suspended"),
        ("readmit", {}, "admitted"),
        ("exclude", WHY | {f"approved-by.{APG}": "yes"}, "excluded"),
        ("undo-bar", WHY, "admitted"),
        ("deregister", {}, "deregistered"),
        ("record-application", {}, "applied"),
        ("refuse", WHY, "refused"),
    ):
        desk.do(address, key, values)
        assert party()["borders"][0]["standing"] == standing

    sheet = f"eic,name,ssh_key\n{files.E},Echo,../config/office.toml\n"
    refused = desk.fill("/desk/parties", "import-parties", file=("new.csv", sheet.encode()))
    assert "new.csv, line 2: an uploaded sheet cannot name a key file" in refused.text
    sheet = f"eic;name\n{files.E};Echo\n".encode()
    assert "1 added" in desk.do("/desk/parties", "import-parties", file=("new.csv", sheet))


def test_the_first_page_tells_what_the_gates_know(site):
    desk = Desk(site.base, "otto")
    gates = desk.table("/desk", "gates", day="2027-03-09")
    # at-si-2010: daily nominations close at 14:00 with ELES, and at 14:30 with APG.
    assert [(e["Time"], e["Event"]) for e in gates if e["Event"].startswith("daily gate")] == [
        ("14:00", "daily gate of ELES"),
        ("14:30", "daily gate"),
    ]
    states = {each["Job"]: each["State"] for each in desk.table("/desk", "channels")}
    assert [states[job] for job in ("folder in", "SFTP in", "SFTP server", "mail in")] == [
        *("working", "off", "off", "off")
    ]
    desk.do(f"/desk/auctions/{APRIL}", "repeat", WHY | {"closes": "2027-03-17T12:00"})
    assert site.office.json("auction", "show", APRIL)["repeated_as"] == f"{APRIL[:-1]}2"


def test_a_gate_that_fails_is_set_aside_and_its_auction_cleared(tmp_path, monkeypatch):
    office = Office.found(tmp_path / "office")
    office.open_auction()
    office.bid(A, MARCH, (10, "77.77"))
    add_user(office, "otto")
    with monkeypatch.context() as broken:
        broken.setattr(clearing, "clear", lambda *_, **__: 1 / 0)
        office.refused("run", "--once", now="2027-02-15T12:00")
        (number,) = (each["id"] for each in office.json("deadline", "list") if each["failures"])
        with in_this_process(office) as base:
            desk = Desk(base, "otto")
            again = desk.submit("/desk/deadlines", f"/desk/deadlines/{number}", {"do": "retry"})
            assert rows(again, "Failing")[0][3] == "2"
            desk.do(again.tree.xpath("//a[.='Set aside']/@href")[0], None, WHY)
            assert desk.table("/desk", "gates")[-1]["Time left"] == "waits for you"
            broken.undo()
            review = desk.fill("/desk/deadlines", "resume", WHY)
            assert "no undo" in review.text and "77.77" not in review.text
            assert f"{MARCH} is cleared" in desk.answer(review).text
    assert office.awarded(A) == [10]
    office.audit()


def test_bids_from_paper_are_kept_by_no_step(tmp_path):
    office, auction = Office.found(tmp_path / "office", rulebooks=["cz-sk-2005"]), "M"
    office.open_auction(auction, "2027-03", 50, "CZ-SK")
    add_user(office, "otto")
    with in_this_process(office) as base:
        desk, page = Desk(base, "otto"), f"/desk/auctions/{auction}"
        paper = {"party": A, "phoned": "yes", "mw.1": "70", "price.1": "4,10"}
        refused = desk.fill(page, "enter-bids", paper)
        assert "The attempt is in the journal" in refused.text
        assert refused.tree.xpath("//*[@name='price.1']/@value") == ["4,10"]
        desk.do(page, "enter-bids", paper | {"mw.1": "3"})
        desk.do(page, "strike-bids", WHY | {"party": A})
        desk.do(page, "enter-bids", paper | {"mw.1": "30"})
        steps = desk.get("/desk/steps").tree.xpath("//td/a/@href")
        assert len(steps) == 4 and not any("4,10" in desk.get(each).text for each in steps)
    office.run("2027-02-15T16:00")
    assert office.awarded(A) == [30]


def test_bank_lines_and_a_payout(tmp_path):
    office = bank.with_accounts(Office.found(tmp_path / "office", rulebooks=["at-si-2010"]))
    office.do("party", "billing", A, "--iban", "AT749999900000000002", now="2027-02-16T12:00")
    add_user(office, "otto")
    statement = bank.camt(bank.entry("900.00", "2027-02-16", bank.transfer("Thanks"), ref="1"))
    with in_this_process(office) as base:
        desk = Desk(base, "otto")

        def follow(link, values, address="/desk/bank"):
            return desk.do(desk.get(address).tree.xpath(f"//a[.='{link}']/@href")[0], None, values)

        broken = desk.fill("/desk/bank", "import-statement", file=("s.xml", b"<a"))
        assert broken.status == 422 and "Nothing is booked" in broken.text
        desk.do("/desk/bank", "import-statement", file=("s.xml", statement.encode()))
        follow("Dismiss", WHY)
        assert "900.00 EUR wait" in follow("Let it wait again", WHY, "/desk/bank?show=booked")
        follow("Deposit", {"party": A})
        desk.do(f"/desk/parties/{A}", "repay", {"source": "deposit", "amount": "400"})
        review = desk.fill("/desk/bank", "write-payouts")
        ((name, iban, _, _, amount),) = rows(review, "Orders to the bank")
        assert (name, iban, amount) == ("Trader A", "AT749999900000000002", "400.00")
        assert office.json("bank", "files") == []
        desk.answer(review)
        assert [each["amount"] for each in office.json("bank", "files")] == ["400.00"]
        assert "no more documents" in desk.do("/desk/invoices", "issue-invoices")
        assert "No document lacks" in desk.do("/desk/invoices", "reissue-incomplete")
        for report in ("open-items", "statement", "trial-balance", "income", "ledger", "vat"):
            asked = {"report": report, "party": A, "month": "2027-02"}
            assert "Download xlsx" in desk.get("/desk/reports", **asked).text
            workbook = desk.request("GET", "/desk/reports", params=asked | {"as": "xlsx"})
            assert workbook.content.startswith(b"PK")


def test_an_ntc_sheet_and_default_nominations(tmp_path):
    office = Office.found(tmp_path / "office", rulebooks=["cable-example"])
    office.run("2027-03-01T09:00")
    add_user(office, "otto")
    with in_this_process(office) as base:
        desk, party = Desk(base, "otto"), f"/desk/parties/{A}"
        sheet = b"direction,day,hour,mw,remark\nNL-GB,2027-03-10,2,700,x\n"
        review = desk.fill("/desk/capacity", "load-ntc", file=("ntc.csv", sheet))
        assert "ntc.csv: the column remark is not read" in review.text
        desk.answer(review)
        shown = desk.table("/desk/capacity", "NL-GB", day="2027-03-10")
        assert [(row["Time"], row["NTC"]) for row in shown if row["NTC"]] == [
            ("01:00-02:00", "700")
        ]
        desk.do(party, "set-default-nomination", {"amount": "50"})
        assert [row["Percent"] for row in desk.table(party, "defaults")] == ["50"]
        desk.do(party, "end-default-nomination")
        assert office.json("party", "default-nominations", A) == []


def test_bank_files_and_a_default(tmp_path):
    office = bank.with_accounts(Office.found(tmp_path / "office", rulebooks=["at-si-2010"]))
    auction = "AT-SI-M-BASE-------270301-01"
    office.open_auction(auction, "2027-03", 50, "AT-SI")
    office.bid(A, auction, (30, "4.10"))
    office.bid(B, auction, (30, "1.00"))
    office.close_auction()
    add_user(office, "otto")
    with in_this_process(office) as base:
        desk = Desk(base, "otto")
        mandate = {"iban": "AT749999900000000002", "mandate": "M-1", "mandate_signed": "2026-11-02"}
        assert desk.fill(f"/desk/parties/{A}", "set-billing", {"iban": "AT1"}).marked == ["iban"]
        desk.do(f"/desk/parties/{A}", "set-billing", mandate)
        (invoice,) = office.json("invoice", "list", "--party", A)
        name = desk.do("/desk/bank", "write-debits").split()[0]
        assert invoice["gross"] in desk.request("GET", f"/desk/bank/files/{name}").text
        desk.do(desk.get("/desk/bank").tree.xpath("//a[.='Withdraw']/@href")[0], None, WHY)
        assert desk.request("GET", f"/desk/bank/files/{name}").status_code == 404

        page = f"/desk/invoices/{invoice['id']}/details"
        desk.do(page, "record-payment", {"amount": "100"})
        desk.do(page, "reverse-payment", WHY)
        desk.do(page, "hold-default", WHY | {"until": "2027-02-27T12:00"})
        office.run("2027-02-26T12:00")
        review = desk.fill(page, "run-default")
        assert not office.json("invoice", "show", invoice["id"])["defaulted"]
        desk.answer(review)
        assert office.json("invoice", "show", invoice["id"])["defaulted"]
        desk.do(page, "undo-default", WHY)
        assert office.held(A, office.cai(A, auction)) == [30] * 24
    office.audit()
