"""Warning the operator of missing billing details, before an invoice goes out without them."""

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.market.rulebook import Rulebook
from gateway.office.settlement import missing_details
from gateway.store import alerts

_MOST_NAMED = 20
_PARTY_REMEDY = "Use `gateway party billing`."
_REISSUE = "`gateway invoice reissue --incomplete` then mends the invoices that have gone out."


def _rulebooks(config: Config) -> list[Rulebook]:
    return [rulebooks.from_text(text) for text in config.rulebook_texts]


def update_alerts(config: Config, engine: Engine) -> None:
    """Keep an alert open for what is missing, from the first auction on, and close the others."""
    now = engine.clock.now()
    with engine.database.reading() as db:
        texts = _alert_texts(config, db) if config.file.invoices.alert_on_missing_details else []
    with engine.database.writing() as db:
        alerts.keep_open(db, now, "billing details", texts)


def _alert_texts(config: Config, db: Connection) -> list[str]:
    sales = missing_details.sales_with_auctions(db, _rulebooks(config))
    if not sales:
        return []
    payees = missing_details.of_payees(sales, config.file.payee)
    texts = [f"{sentence} Complete it. {_REISSUE}" for sentence in payees.values()]
    if parties := missing_details.of_parties(db, sales):
        named = [f"{eic} ({lacks})" for eic, lacks in parties.items()]
        if len(named) > _MOST_NAMED:
            named[_MOST_NAMED:] = ["and more that `gateway doctor` names"]
        texts.append(
            f"Invoices need billing details that are missing: {', '.join(named)}. "
            f"{_PARTY_REMEDY} {_REISSUE}"
        )
    return texts


def findings(config: Config, db: Connection) -> dict[str, str]:
    """The doctor's findings by their names. They are warnings, as the office works all the same."""
    sales = missing_details.possible_sales(_rulebooks(config))
    found = {}
    for tso, sentence in missing_details.of_payees(sales, config.file.payee).items():
        found[f"payee {tso}"] = f"warning: {sentence}"
    for eic, lacks in missing_details.of_parties(db, sales).items():
        found[f"billing of {eic}"] = f"warning: its invoices lack its {lacks}. {_PARTY_REMEDY}"
    return found or {"billing details": "every payee and party has what invoices need"}
