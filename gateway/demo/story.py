"""The demo's story. Every figure that it prints is read from the outbox or the office's views."""

import shutil
from contextlib import closing

from gateway.config.home import Home
from gateway.demo import billing, cable, slovenia, switzerland
from gateway.demo.stage import OFFICE, PrintTable, Stage
from gateway.engine import audit
from gateway.errors import Refusal
from gateway.market.time import parse_instant
from gateway.office.handlers import HANDLERS
from gateway.service.init import create_office
from gateway.service.listeners import start_sftp
from gateway.service.runner import Runner

_MARKER = ".tieline-demo"


def play(home: Home, print_table: PrintTable) -> None:
    _clear_stage(home)
    create_office(home, OFFICE, ["at-ch-2011", "at-si-2010", "cable-example"], simulated=True)
    billing.name_payees(home)
    with (
        Runner(home, parse_instant("2026-11-10T09:00")) as runner,
        closing(start_sftp(runner, 0, runner.engine.arrivals.receive)) as sftp,
    ):
        print("Tieline demo, with made-up traders. First Austria-Switzerland under at-ch-2011.")
        stage = Stage(runner, sftp.port, print_table)
        billing.record_traders(runner)
        switzerland.play(stage)
        slovenia.play(stage)
        cable.play(stage)
        with runner.database.reading() as db:
            report = audit.verify(db, HANDLERS)
    if report.problems:
        raise Refusal("\n".join(report.problems))
    print(f"\nThe journal's {report.entries} entries verify.")


def _clear_stage(home: Home) -> None:
    """Only a folder that an earlier demo left is ever replaced."""
    if (home.root / _MARKER).exists():
        for folder in (home.config.parent, home.data, home.inbox, home.outbox):
            shutil.rmtree(folder, ignore_errors=True)
    elif home.root.exists() and any(home.root.iterdir()):
        raise Refusal(f"{home.root} is not empty and is no earlier demo. Choose another folder.")
    home.root.mkdir(parents=True, exist_ok=True)
    (home.root / _MARKER).write_text("`gateway demo` replaces the office in this folder.\n")
