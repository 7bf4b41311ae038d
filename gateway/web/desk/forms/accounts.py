"""Forms for a party's account: its billing details, its collateral, and repayments."""

from typing import Any

from gateway.office.accounts.commands import SetBilling
from gateway.office.common.step import Step
from gateway.office.parties.commands import UpdateParty
from gateway.office.parties.roles import Role
from gateway.office.settlement.commands import LodgeCollateral, Prepay, Repay
from gateway.office.views import money, parties
from gateway.web.blocks import Block, Table
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed
from gateway.web.portal.money import cover_rows

_TEXTS = {
    "street": "Street and number",
    "postcode": "Postcode",
    "town": "Town",
    "country": "Country, such as AT",
    "vat_id": "VAT number",
    "iban": "IBAN",
    "bic": "BIC",
    "mandate": "Direct debit mandate",
}
_CHOICES = {
    "scheme": ("Scheme of the mandate", {"B2B": "B2B", "CORE": "CORE"}),
    "vat": (
        "VAT from a TSO abroad",
        {"standard": "Charged", "reverse-charge": "Reverse charge", "outside-scope": "Not due"},
    ),
    "invoices_as": ("Invoices go as", {"pdf": "PDF", "ubl": "PDF and UBL", "factur-x": "Factur-X"}),
}


def _billing_fields(step: Step, eic: str) -> list[Ask]:
    stored: dict[str, Any] = next(iter(parties.party(step.db, eic)["billing"]), {})
    asked = [
        Ask(name, label, value=stored.get(name) or "", optional=True)
        for name, label in _TEXTS.items()
    ]
    signed = stored.get("mandate_signed") or ""
    asked.append(Ask("mandate_signed", "Mandate signed on", "date", value=signed, optional=True))
    for name, (label, options) in _CHOICES.items():
        asked.append(Ask(name, label, options=options, value=stored.get(name, next(iter(options)))))
    agreed = "It has agreed that the TSO writes its invoices for what it is credited"
    return [*asked, fields.tick("self_billing", agreed, on=stored.get("self_billing", False))]


def _billing(typed: Typed) -> SetBilling:
    values: dict[str, Any] = {name: typed.form[name] for name in _TEXTS}
    values |= {name: typed.choice(name) for name in _CHOICES}
    values["mandate_signed"] = typed.day("mandate_signed")
    values["self_billing"] = typed.ticked("self_billing")
    return SetBilling(eic=typed.about, **{k: v for k, v in values.items() if typed.changed(k)})


BILLING = Action(
    key="set-billing",
    title="Change its billing details",
    explains="Invoices, direct debits and payouts use these.",
    cli=("party billing",),
    role=Role.ACCOUNTANT,
    on=subjects.PARTY,
    fields=_billing_fields,
    command=_billing,
    edits=True,
    moves=True,
    undo="Enter the earlier details again. Documents that are issued meanwhile stand.",
    done="The billing details are saved.",
    at_fault={"IBAN": "iban", "BIC": "bic", "VAT number": "vat_id", "country": "country"},
)


def _cover_afterwards(step: Step, command: LodgeCollateral | UpdateParty, _: None) -> list[Block]:
    note = "Open bids are sealed, and not taken off. Any that lose their cover become void."
    rows = cover_rows(step, command.eic, None)
    return [Table("Its cover afterwards, in EUR", "cover", rows, "", note=note)]


def _collateral(typed: Typed) -> LodgeCollateral:
    if not any(typed.form[name] for name in ("guarantee", "deposit", "expires")):
        typed.form.mark("guarantee", "fill in a guarantee, a deposit or both")
    return LodgeCollateral(
        eic=typed.about,
        direction=typed.choice("direction"),
        guarantee=typed.euro("guarantee"),
        deposit=typed.euro("deposit"),
        expires=typed.day("expires"),
    )


COLLATERAL = Action(
    key="record-collateral",
    title="Record a guarantee or deposit with a TSO",
    explains="An amount replaces the earlier one, and an empty field changes nothing.",
    cli=("party collateral",),
    role=Role.ACCOUNTANT,
    on=subjects.PARTY,
    fields=lambda step, _: [
        fields.collector(step),
        Ask("guarantee", "Guarantee in EUR", hint="It counts as not drawn.", optional=True),
        Ask("expires", "Its last day", "date", optional=True),
        Ask("deposit", "Balance of the deposit in EUR", optional=True),
    ],
    command=_collateral,
    moves=True,
    undo="Record the earlier amount again.",
    foresees=_cover_afterwards,
    done="The collateral is recorded.",
)
GUARANTEE = Action(
    key="set-guarantee",
    title="Change its guarantee for all TSOs",
    explains="This guarantee counts as cover with every TSO.",
    cli=("party update",),
    role=Role.ACCOUNTANT,
    on=subjects.PARTY,
    fields=lambda step, eic: [
        Ask("guarantee", "Guarantee in EUR", value=parties.party(step.db, eic)["guarantee"])
    ],
    command=lambda typed: UpdateParty(eic=typed.about, guarantee=typed.euro("guarantee")),
    moves=True,
    undo="Enter the earlier amount again.",
    foresees=_cover_afterwards,
    done="The guarantee is changed.",
)


def has_money_lodged(step: Step, eic: str) -> bool:
    amounts = [(each["deposit"], each["on_account"]) for each in money.cover(step.db, eic, step.at)]
    return any(pair != ("0.00", "0.00") for pair in amounts)


REPAY = Action(
    key="repay",
    title="Pay money back",
    explains="The amount is set aside for the next payout file. What is overdue is held back.",
    cli=("payment repay",),
    role=Role.ACCOUNTANT,
    on=subjects.PARTY,
    fields=lambda step, _: [
        fields.collector(step),
        Ask("source", "From", options={"on-account": "What it overpaid", "deposit": "Its deposit"}),
        Ask("amount", "Amount in EUR", hint="Empty means all that is free.", optional=True),
    ],
    command=lambda typed: Repay(
        eic=typed.about,
        direction=typed.choice("direction"),
        source=typed.choice("source"),
        amount=typed.euro("amount"),
    ),
    moves=True,
    undo="Withdraw the repayment on its page, until it is paid out.",
    done=lambda repayment: f"Pay it by {repayment.due}, with the reference {repayment.id}.",
)
PREPAY = Action(
    key="prepay",
    title="Invoice all remaining instalments now",
    explains="Use this when the buyer wants to pay ahead, such as before it transfers the right.",
    cli=("invoice prepay",),
    role=Role.ACCOUNTANT,
    on=subjects.RIGHT,
    fields=(),
    command=lambda typed: Prepay(cai=typed.about),
    moves=True,
    no_undo="An issued invoice stands.",
    done=lambda invoice: f"{invoice} is issued.",
)
