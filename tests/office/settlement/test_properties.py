"""What holds for any amounts, and after any step."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.market import billing
from tests.support.articles import under
from tests.support.bank import camt, entry, papers, saved, transfer, with_accounts
from tests.support.files import APG, A, B, order
from tests.support.rulebooks import rules_of

CENTS = st.integers(-(10**12), 10**12).map(lambda cents: Decimal(cents).scaleb(-2))


@given(CENTS, st.lists(st.integers(0, 10**6), min_size=1, max_size=12).filter(any))
def test_instalments_add_up_and_each_is_within_a_cent_of_its_share(amount, mwh):
    parts = billing.split(amount, [Decimal(each) for each in mwh])
    assert sum(parts) == amount
    for part, weight in zip(parts, mwh, strict=True):
        assert abs(Fraction(part) - Fraction(amount) * weight / sum(mwh)) < Fraction(1, 100)


@pytest.mark.parametrize(
    ("rulebook", "day", "due"),
    [
        under("at-si-2010", "2027-05-06", "2027-05-05", shows=["11.1"]),  # Ascension Day
        under(
            "at-si-2010", "2027-03-29", "2027-03-30", shows=["11.1"]
        ),  # Easter Monday follows a Sunday
        under("at-si-2010", "2027-10-10", "2027-10-11", shows=["11.1"]),  # a Sunday
        under(
            "at-si-2010", "2027-06-25", "2027-06-24", shows=["11.1"]
        ),  # a holiday in Slovenia alone
        under("at-ch-2011", "2027-12-24", "2027-12-23", shows=["10.2"]),
        ("cz-sk-2005", "2027-03-26", "2027-03-30"),  # Good Friday
    ],
)
def test_a_due_date_moves_off_a_holiday_as_its_rulebook_says(rulebook, day, due):
    assert billing.moved(rules_of(rulebook), date.fromisoformat(day)) == date.fromisoformat(due)


@pytest.mark.parametrize(
    ("rulebook", "direction", "seed"),
    [
        ("at-si-2010", "AT-SI", 1),
        ("at-si-2010", "AT-SI", 2),
        ("at-si-2010", "SI-AT", 3),
        ("at-ch-har", "AT-CH", 4),
    ],
)
def test_the_books_balance_after_every_step(offices, rulebook, direction, seed):
    """The bank account holds what the test has moved, and the parties owe what is left."""
    office, rng = with_accounts(offices(rulebook, guarantee="200000")), random.Random(seed)
    office.sell({A: 7, B: 3}, direction, "2027", "1.37")
    bank = sum(Decimal(gross) for gross in papers(office, "gross"))
    now = datetime.fromisoformat("2026-12-18T12:00")
    for number in range(40):
        now += timedelta(days=rng.randint(0, 5))
        office.run(now.isoformat())
        name, left = rng.choice(papers(office, "id", "open"))
        amount = rng.choice([abs(Decimal(left)), Decimal(rng.randint(1, 10**6)).scaleb(-2)])
        match rng.choice(["pay", "pay", "statement", "return", "dispute", "cut"]):
            case "pay":
                for each, owed in papers(office, "id", "open"):
                    if Decimal(owed) and rng.random() < 0.8:
                        office.do("payment", "record", each, "--amount", owed.lstrip("-"))
                        bank += Decimal(owed)
            case "statement" | "return" as what:
                signed = amount if what == "statement" else -amount
                text = camt(
                    entry(f"{signed:f}", now.date(), transfer(name, returned=signed < 0)),
                    name=f"S{number}",
                )
                office.do("bank", "import", saved(office, text))
                bank += signed
            case "dispute":
                if office.call("invoice", "dispute", name, "--reason", "Wrong").code == 0:
                    decide = ("invoice", "decide", name, "--reason", "Seen")
                    if office.call(*decide, "--credit", amount).code:
                        office.do(*decide, "--reject")
            case "cut":
                day = f"{max(now.date() + timedelta(days=3), date(2027, 1, 1))}"
                office.send(
                    APG, order(rng.randint(0, 9), day, direction=direction, name=f"C{number}")
                )

        assert office.json("audit", "verify")["valid"]
        closing = dict.fromkeys(("bank", "receivable", "congestion-income", "interest-income"), 0)
        for row in office.json("report", "trial-balance"):
            closing[row["account"]] = closing.get(row["account"], 0) + Decimal(row["closing"])
        assert closing["bank"] == bank
        assert closing["receivable"] == sum(map(Decimal, papers(office, "open")))
        stated = [line for party in (A, B) for line in office.json("statement", party)]
        arisen = sum(Decimal(line["net"]) for line in stated if "still running" not in line["text"])
        assert arisen == -closing["congestion-income"] - closing["interest-income"]
        assert closing.get("guarantor", 0) >= 0 >= closing.get("on-account", 0)
