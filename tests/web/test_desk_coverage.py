"""Every command of the command line has its place on the desk, or a reason why it has none."""

import typer

from gateway.cli.app import app
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.steps.wording import for_the_desk
from tests.product.test_undo_table import help_texts
from tests.support.routes import routes

# Commands that only read, or that a single button gives, by the route that does the same
PAGES = {
    "GET /desk": ("alert list",),
    "POST /desk/alerts/{number}": ("alert close",),
    "GET /desk/auctions": ("auction list",),
    "GET /desk/auctions/{name}": ("auction show",),
    "GET /auctions/{name}": ("auction publication",),
    "GET /desk/bank": ("bank list", "bank files"),
    "GET /desk/deadlines": ("deadline list", "outage show"),
    "POST /desk/deadlines/{number}": ("deadline retry",),
    "GET /desk/invoices": ("invoice list",),
    "GET /desk/invoices/{name}/details": ("invoice show",),
    "GET /desk/logins": ("user list",),
    "POST /desk/logins": ("user add", "user disable", "user remove", "user reset", "user roles"),
    "GET /desk/messages": ("message list",),
    "GET /desk/messages/{number}": ("message show",),
    "GET /desk/curtail": ("order list",),
    "GET /desk/order": ("order show",),
    "GET /desk/outbox": ("outbox list",),
    "GET /desk/outbox/{number}": ("outbox show",),
    "POST /desk/outbox/{number}": ("outbox resend", "outbox retry", "outbox skip"),
    "GET /desk/parties": ("party list",),
    "GET /desk/parties/{code}": (
        *("party show", "party requirements", "party default-nominations", "cover"),
    ),
    "GET /desk/reports": (
        *("report income", "report ledger", "report open-items", "report statement"),
        *("report trial-balance", "report vat", "statement"),
    ),
    "GET /desk/rights": ("rights",),
    "GET /desk/schedules": ("schedule list",),
    "GET /desk/trades": ("transfer list", "resale list"),
    "GET /rules": ("rulebook show", "rulebook versions"),
}
NO_FORM = {
    "They start the office, or must work while it is down.": (
        *("init", "demo", "run", "serve", "doctor", "backup", "restore", "database copy"),
    ),
    "They write the configuration, which is each node's own file.": (
        *("rulebook announce", "rulebook withdraw", "rulebook upgrade"),
    ),
    "They compare or check the installation's files.": (
        *("rulebook check", "rulebook diff", "rulebook list", "calendar holidays"),
    ),
    "An auditor must not rely on the website that it checks.": (
        *("audit export", "audit head", "audit replay", "audit verify"),
    ),
    "They are a participant's tools, for files on its own computer.": (
        *("check", "clear", "convert", "template", "send", "fetch"),
    ),
    "The party sets its limits in the portal. They hint at its sealed bids.": ("party limits",),
    "Each bidder reads its own explanation in the portal.": ("explain",),
    "It is for tracing a fault of the ECP endpoint. The outbox shows each delivery.": (
        "outbox ecp",
    ),
}


def test_every_command_has_a_form_a_page_or_a_reason():
    commands = set(help_texts(typer.main.get_command(app)))
    with_form = {name for action in ACTIONS.values() for name in action.cli}
    others = [name for names in (*PAGES.values(), *NO_FORM.values()) for name in names]
    assert sorted([*with_form, *others]) == sorted(commands)
    assert {tuple(route.split()) for route in PAGES} <= set(routes())


def test_a_form_that_moves_something_says_how_it_is_undone_or_that_it_is_not():
    moving = [action for action in ACTIONS.values() if action.moves]
    assert [each.key for each in moving if bool(each.undo) == bool(each.no_undo)] == []

    helps = help_texts(typer.main.get_command(app))
    for command in {name for action in ACTIONS.values() for name in action.cli}:
        if "no undo" in helps[command]:
            assert any(each.no_undo for each in ACTIONS.values() if command in each.cli), command


def test_advice_names_the_form_in_place_of_the_command():
    advice = "Use `gateway auction cancel` or `gateway outage resume`. See `gateway bank list`."
    assert for_the_desk(advice) == (
        "Use “Cancel the auction” or “Clear the auctions that wait”. See Bank."
    )
