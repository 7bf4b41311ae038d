"""The operator's tutorials, run as they are written."""

import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

from pypdf import PdfReader

from tests.support.files import APG, A, B
from tests.support.manual import DOCS, ManualPage
from tests.support.office import Office
from tests.support.servers import BIN, wait_for
from tests.support.web import PASSWORD, Client

TUTORIALS = DOCS / "operator/tutorials"
ENVIRONMENT = os.environ | {
    "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
    "TZ": "CET-1CEST,M3.5.0,M10.5.0/3",  # so that `date` and the invoice numbers agree on the year
}


@contextmanager
def terminal(folder):
    """One shell for a whole tutorial. Yields a function that types commands and returns output."""
    with subprocess.Popen(
        ["sh", "-e"],
        cwd=folder,
        env=ENVIRONMENT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as shell:

        def type_in(commands):
            # The output goes to a file, so that a background service cannot keep the pipe open.
            print(f"{{\n{commands}}} > output.txt\necho done", file=shell.stdin, flush=True)
            assert shell.stdout.readline() == "done\n", f"One of these failed:\n{commands}"
            return (folder / "output.txt").read_text()

        try:
            yield type_in
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def replaced(commands, old, new):
    assert old in commands
    return commands.replace(old, new)


def first_login(address, login, printed):
    """Log in with the password that `user add` printed, and choose another."""
    first = re.search(rf"Added {login}\..*: (\S+)", printed)[1]
    client = Client(address)
    page = client.log_in(login, first)
    client.submit(page, "/account/password", {"current": first, "new": PASSWORD, "again": PASSWORD})
    return client


def test_the_first_auction_runs_on_the_real_clock_up_to_its_invoice(tmp_path):
    steps = ManualPage(TUTORIALS / "first-auction.md").steps
    office, log = Office(tmp_path / "office"), tmp_path / "serve.log"
    with terminal(tmp_path) as type_in:
        type_in(steps.pop("1. Make the office"))
        type_in(steps.pop("2. Name the payee"))
        type_in(steps.pop("3. Register two traders"))
        passwords = type_in(steps.pop("4. Make logins"))
        type_in(replaced(steps.pop("5. Start the service"), "8080", "0"))
        wait_for(lambda: log.exists() and "Serving" in log.read_text())
        address = "http://" + re.search(r"HTTP on (\S+)", log.read_text())[1]

        # Three commands must end before this gate. They need a few seconds on an idle machine.
        type_in(replaced(steps.pop("6. Open an auction"), "+10 minutes", "+40 seconds"))
        type_in(steps.pop("7. Bid"))
        wait_for(lambda: log.read_text().count("event=judged") == 2)
        assert [each["verdict"] for each in office.json("message", "list")] == ["accepted"] * 2
        type_in(steps.pop("8. Check that the bids arrived"))
        assert "AT-CH-JUNE" in Client(address).get("/").response.text
        otto = first_login(address, "otto", passwords)
        anna = first_login(address, "anna@example.com", passwords)

        wait_for(lambda: len(list(office.home.glob("outbox/*/*_INV_*.pdf"))) == 2, seconds=120)
        assert "cleared" in type_in(steps.pop("9. Read the result"))
        type_in(steps.pop("10. Record a payment"))
        assert "AT-CH-JUNE" in Client(address).get("/results").response.text
        assert "Brook Energy" in otto.get("/desk/parties").text
        shown = anna.table("/portal/money", "invoices")
        assert [row["Gross EUR"] for row in shown] == ["47520.00"]
        type_in(steps.pop("11. Stop the service"))
    assert steps == {}
    assert "Traceback" not in log.read_text()

    # Of 30 MW the higher bid gets its 20, and the lower one sets the price. June has 720 hours.
    assert office.result("AT-CH-JUNE") == ([[20], [10]], ["2.75"])
    invoices = office.json("invoice", "list")
    assert [(each["party"], each["net"], each["gross"], each["open"]) for each in invoices] == [
        (A, "39600.00", "47520.00", "0.00"),  # 20 MW x 720 h x 2.75, and 20 % VAT
        (B, "19800.00", "23760.00", "23760.00"),
    ]
    assert {each["holder"]: each["usable"] for each in office.json("rights")} == {A: True, B: False}
    invoice = PdfReader(tmp_path / "invoice.pdf").pages[0].extract_text()
    assert "Example Grid AG" in invoice
    assert "Ring 1" in invoice


def test_the_delivery_day(tmp_path):
    (tmp_path / "docs").symlink_to(DOCS)
    with terminal(tmp_path) as type_in:
        for commands in ManualPage(TUTORIALS / "delivery-day.md").steps.values():
            type_in(commands)

    office = Office(tmp_path / "trial")
    assert [each["verdict"] for each in office.json("message", "list")] == ["accepted"] * 9
    assert office.amounts(A, "capacity") == ["81730.00"]  # 40 MW x 743 h x 2.75
    assert office.amounts(A, "curtailment") == ["-110.00"]  # 10 MW x 4 h x 2.75
    assert office.news(APG).tagged("NET")[-1].net("AT-CH") == [30] * 10 + [20] * 4 + [30] * 10
    assert office.held(A, f"{A}-M270301-1", "2027-03-20") == [35] * 8 + [25] * 12 + [35] * 4
    office.audit()
