"""Making a new office: its configuration, its folders and its database."""

import shutil

import tomlkit

from gateway import resources
from gateway.channels.ssh_keys import create_key_pair
from gateway.config import office as office_config
from gateway.config import rulebooks
from gateway.config.home import Home
from gateway.config.office import Config
from gateway.engine import clock, entries
from gateway.errors import Refusal
from gateway.files import read_text, write_whole
from gateway.market import eic
from gateway.market.rulebook import Rulebook, versions
from gateway.market.time import EPOCH
from gateway.office.handlers import HANDLERS
from gateway.office.workflows import settings_change
from gateway.service import outages
from gateway.service.runner import operator_name
from gateway.store import journal
from gateway.store.database import Database
from gateway.store.postgres_url import database_url


def create_office(
    home: Home, code: str, rulebook_names: list[str], *, simulated: bool, url: str | None = None
) -> None:
    """Make an office with the EIC `code`, on SQLite or in the PostgreSQL database at `url`."""
    if home.data.exists() and office_config.is_office(home):
        raise Refusal(f"{home.root} is already an office. Choose another folder.")
    problem = eic.fault(code)
    if problem:
        raise Refusal(f"--eic {problem}.")
    books = [rulebooks.load(rulebooks.locate(name)) for name in dict.fromkeys(rulebook_names)]
    if len({rules.border for rules, _ in books}) < len(books):
        raise Refusal(
            "Two of these rulebooks are for the same border. Choose one for each border, and add "
            "a later version with `gateway rulebook announce`."
        )
    for rules, _ in books:
        for problem in versions.problems([rules]):
            raise Refusal(f"--rulebook: {problem}")

    _write_config(home, code, books, url, simulated=simulated)
    _create_data(office_config.load(home), simulated=simulated)


def _write_config(
    home: Home, code: str, books: list[tuple[Rulebook, str]], url: str | None, *, simulated: bool
) -> None:
    """Write office.toml, and the text of each rulebook that the office has no copy of yet.

    An office.toml that is already there, as in a checkout, keeps its other settings.
    """
    template = home.config if home.config.exists() else resources.CONFIG / "office.toml"
    try:
        file = tomlkit.parse(read_text(template))
    except tomlkit.exceptions.TOMLKitError as error:
        raise Refusal(f"{template}: not valid TOML: {error}. Correct or remove the file.") from None
    section = file.setdefault("office", {})
    section["eic"] = code
    section["rulebooks"] = [rules.name for rules, _ in books]
    file.setdefault("outage", {}).setdefault("hold_auctions", True)
    file.setdefault("http", {}).setdefault("jao_dates", "utc")
    file["http"].setdefault("applications", True)
    file.setdefault("outbox", {}).setdefault("prune_after_days", 30)
    # A simulation sends the same files whenever it is run, which signatures would spoil.
    file.setdefault("audit", {}).setdefault("heads_to_tsos", not simulated)
    if url:
        file.setdefault("database", {})["url"] = url
    for rules, text in books:
        if not home.rulebook(rules.name).exists():
            write_whole(home.rulebook(rules.name), text.encode())
    write_whole(home.config, tomlkit.dumps(file).encode())


def _create_data(config: Config, *, simulated: bool) -> None:
    """Make the folders, the host key, and a database whose journal begins with the settings.

    The data folder appears whole or not at all, so an interrupted `init` can simply be repeated.
    """
    home = config.home
    adopt_settings = settings_change.from_config(config)
    for folder in (home.inbox, home.outbox):
        folder.mkdir(exist_ok=True)
    if statements := config.path(config.file.bank.folder):
        statements.mkdir(parents=True, exist_ok=True)
    draft = Home(home.root / ".founding")
    shutil.rmtree(draft.root, ignore_errors=True)
    draft.data.mkdir(mode=0o700, parents=True)
    create_key_pair(draft.host_key)
    with Database(draft, database_url(config), create=True) as database:
        now = EPOCH if simulated else database.now()
        with database.writing() as db:
            length, _ = journal.head(db)
            if length:
                shutil.rmtree(draft.root)
                raise Refusal(
                    f"{database.name} already holds an office. For a further node of it, copy its "
                    "config folder instead."
                )
            if simulated:
                clock.simulate(db)
            else:
                outages.note_working(db, now)
            entries.run_command(db, HANDLERS, now, adopt_settings, operator_name())
    draft.data.rename(home.data)
    draft.root.rmdir()
