"""The register of parties, and each party's page with the forms for its whole life."""

from fastapi import APIRouter, Request, Response

from gateway.office.common.step import Step
from gateway.office.views import desk_lists, standing_orders
from gateway.office.views import parties as views
from gateway.office.views.logins import users
from gateway.office.views.types import User
from gateway.web import permissions, words
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Block, Facts, Field, Link, Source, Table
from gateway.web.desk.cells import party_link, refused_as
from gateway.web.desk.forms import accounts, admission, channels, nominators, register
from gateway.web.desk.steps import panels, sending
from gateway.web.desk.steps.panels import panel
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, href, window
from gateway.web.portal.money import cover_rows
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/parties")
_CHANNEL_FORMS = (
    channels.DELIVERY,
    channels.SSH_KEYS,
    channels.CERTIFICATES,
    channels.MAIL,
    channels.SERVER,
    channels.ECP,
    channels.DATA_RECIPIENT,
)


def _standing(party: Record, on_record: list[str]) -> str:
    """The standing that most needs the operator's eye, of those on its borders."""
    if party["role"] == "tso":
        return "TSO"
    for standing in ("excluded", "suspended", "applied"):
        if standing in on_record:
            return standing
    return "admitted" if party["admitted"] else "not admitted"


@router.get("")
def listed(request: Request, site: Here, visitor: Operator) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        on_record = desk_lists.standings(step.db)
        records = [
            {
                "EIC": Link(each["eic"], href("/desk/parties", each["eic"])),
                "Name": each["name"],
                "Standing": Badge(standing),
                "Channel": each["channel"],
                "Dialect": each["dialect"],
            }
            for each in sorted(views.parties(step.db), key=lambda each: each["name"].casefold())
            for standing in [_standing(each, on_record.get(each["eic"], []))]
            if query["q"].lower() in f"{each['eic']} {each['name']} {standing}".lower()
        ]
        forms = panel(step, visitor.user, "New parties", (register.ADD, register.IMPORT))
    table = Table("Registered", "parties", records[rows.start : rows.stop], "No party fits.", rows)
    filters = [Field("q", "Name, EIC or standing", "search")]
    return panels.show(request, Page("Parties", [*forms, table], "", filters, query))


@router.post("")
def add(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    reviewed = form["do"] != "review"
    return sending.send(request, site, visitor.user, register.ADD, "", form, reviewed=reviewed)


def _details(step: Step, party: Record) -> Facts:
    names = views.names(step.db)
    server, ecp = next(iter(party["server"]), None), next(iter(party["ecp"]), None)
    facts = {
        "Role": "TSO" if party["role"] == "tso" else "Trader",
        "Documents go by": channels.CHANNELS[party["channel"]],
        "While that fails": channels.CHANNELS.get(party["fallback"]),
        "Dialect": party["dialect"],
        "Mail address": party["email"],
        "Its own server": server and f"{server['user']} on {server['host']}:{server['port']}",
        "ECP endpoint": ecp and ecp["code"],
        "SSH keys": len(party["ssh_keys"]),
        "Certificates": len(party["certificates"]),
        "Related to": [names[each] for each in party["related_to"]],
        "Sends documents for": [names[each] for each in party["acts_for"]],
        "Balance group in": [words.zone(each) for each in party["balance_group_in"]],
    }
    return Facts("Details", facts, half=True)


def _logins(step: Step, eic: str) -> Table:
    records = [
        {"Login": u["login"], "Second factor": u["second_factor"], "Disabled": u["disabled"]}
        for u in users(step.db, eic)
    ]
    manage = [Link("Manage", href("/desk/logins", party=eic))]
    return Table(
        "Logins",
        "logins",
        records,
        "None yet. An administrator makes one.",
        half=True,
        links=manage,
    )


def _admission(step: Step, user: User, party: Record) -> list[Block]:
    eic = party["eic"]
    texts = {
        (each["rulebook"], each["key"]): each["requirement"]
        for each in views.requirements_of(step.db, None)
    }
    records = [
        {
            "Rulebook": each["rulebook"],
            "Standing": Badge("not admitted" if each["standing"] == "none" else each["standing"]),
            "Until": each["until"],
            "Lacks": "; ".join(texts[each["rulebook"], key] for key in each["lacks"]),
            "Reason": each["reason"],
        }
        for each in party["borders"]
    ]
    released = [
        {
            "Rulebook": e["rulebook"],
            "Standing": e["standing"],
            "Lacks": e["lacks"],
            "Reason": e["reason"],
        }
        for e in party["borders"]
    ]
    actions = [a for each in party["borders"] for a in admission.BY_STANDING[each["standing"]]]
    is_in = any(each["standing"] == "admitted" for each in party["borders"])
    first = None if is_in else admission.ADMIT
    return [
        Table("Borders", "borders", records, "", export=released),
        *panel(step, user, "Admission", [*actions, register.DETAILS], eic, unfolded=first),
    ]


def _account(step: Step, user: User, party: Record) -> list[Block]:
    eic = party["eic"]
    if not permissions.may_open(user, "/desk/invoices"):
        return []
    billing: Record = next(iter(party["billing"]), {})
    town = " ".join(filter(None, (billing.get("postcode"), billing.get("town"))))
    address = [*billing.get("address", ()), billing.get("street"), town, billing.get("country")]
    facts = {
        "Address": ", ".join(filter(None, address)) or "not recorded",
        "VAT number": billing.get("vat_id"),
        "IBAN": billing.get("iban") or "not recorded",
        "Direct debit mandate": billing.get("mandate"),
    }
    links = [
        Link("Invoices", href("/desk/invoices", party=eic, show="all")),
        Link("Statement", href("/desk/reports", report="statement", party=eic)),
    ]
    actions = [accounts.BILLING, accounts.COLLATERAL, accounts.GUARANTEE]
    actions += [accounts.REPAY] if accounts.has_money_lodged(step, eic) else []
    note = "Open bids are sealed, and not taken off."
    return [
        Table("Cover, in EUR", "cover", cover_rows(step, eic, None), "", note=note),
        Facts("Billing", facts, links=links),
        *panel(step, user, "Account", actions, eic),
    ]


def _nominators(step: Step, user: User, party: Record) -> list[Block]:
    eic, names = party["eic"], views.names(step.db)
    arrangements = [
        {
            "Rights of": party_link(names, each["holder"]),
            "Nominated by": party_link(names, each["nominator"]),
            "As": each["kind"],
            "Border": words.border(each["border"]),
            "Side": each["zone"] and words.zone(each["zone"]),
            "From": each["from"],
            "Until": each["until"],
        }
        for each in party["arrangements"]
    ]
    defaults = [
        {key.capitalize().replace("Mw", "MW"): v for key, v in each.items() if key != "party"}
        for each in standing_orders.default_nominations(step.db, eic)
    ]
    books = step.rules_ahead()
    actions = [nominators.JOIN]
    actions += [nominators.PARTNER] if any(rules.parties.partnership for rules in books) else []
    actions += [nominators.LEAVE] if arrangements else []
    if any(rules.nomination.default_nominations for rules in books):
        actions.append(nominators.DEFAULT_NOMINATION)
    actions += [nominators.END_DEFAULT_NOMINATION] if defaults else []
    tables = [
        Table("Memberships and partnerships", "arrangements", arrangements, ""),
        Table("Default nominations", "defaults", defaults, ""),
    ]
    return [*(t for t in tables if t.records), *panel(step, user, "Who nominates", actions, eic)]


def _office_key(site: Site, party: Record) -> list[Block]:
    key = site.runner.home.client_key
    public = key.with_name(f"{key.name}.pub")
    if not party["server"] or not public.is_file():
        return []
    note = "Give it to the party, so that the office can log in to its server."
    return [Source("The office's public key", public.read_text(), note=note)]


@router.get("/{code}")
def show(request: Request, site: Here, visitor: Operator, code: str) -> Response:
    with site.reading() as step:
        with refused_as(404):
            party = views.party(step.db, code)
        blocks: list[Block] = [_details(step, party), _logins(step, code)]
        if party["role"] != "tso":
            for part in (_admission, _account, _nominators):
                blocks += part(step, visitor.user, party)
        blocks += panel(step, visitor.user, "Channel and keys", _CHANNEL_FORMS, code)
    links = [
        Link("Its messages", href("/desk/messages", q=code)),
        Link("Its documents", href("/desk/outbox", party=code, show="all")),
    ]
    if party["role"] != "tso":
        links.append(Link("Its rights", href("/desk/rights", party=code)))
    blocks += _office_key(site, party)
    return panels.show(request, Page(party["name"], blocks, code, links=links))
