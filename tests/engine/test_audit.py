"""`gateway audit verify` and `replay`."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.files import A


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("damage", "command", "words"),
    [
        (
            "UPDATE journal SET body = replace(body, 'Trader B', 'X')",
            "verify",
            "entry 3 was altered",
        ),
        ("UPDATE journal SET at = '2001-01-01 00:00:00' WHERE seq = 2", "verify", "2 was altered"),
        ("UPDATE journal SET body = 'x' WHERE seq = 2", "verify", "2 was altered"),
        ("DELETE FROM journal WHERE seq = 4", "verify", "entry 4 is missing"),
        ("DELETE FROM journal WHERE seq = (SELECT max(seq) FROM journal)", "verify", "ends at"),
        ("UPDATE blobs SET content = x'00' WHERE rowid = 3", "verify", "was altered"),
        ("DELETE FROM blobs WHERE rowid = 3", "verify", "is missing"),
        ("UPDATE messages SET received_at = '2001-01-01 00:00:00'", "verify", "Message 1 differs"),
        ("DELETE FROM outbox WHERE id = 2", "verify", "outbox differs"),
        ("""UPDATE movements SET mw = replace(mw, '"10"', '"11"')""", "verify", "do not add up"),
        ("UPDATE invoices SET net = net + 1", "verify", "ledger differs"),
        ("DELETE FROM bookings WHERE kind = 'payment'", "replay", "bookings differs"),
        ("UPDATE messages SET verdict = 'rejected'", "replay", "messages differs"),
    ],
    ids=range(13),
)
def test_the_audit_finds_tampering(bare_office, damage, command, words):
    bare_office.award({A: 10})
    assert bare_office.json("audit", command)["valid"]
    with closing(sqlite3.connect(bare_office.home / "data" / "office.db")) as db, db:
        assert db.execute(damage).rowcount
    result = bare_office.call("audit", command)
    assert result.code == 1
    assert words in result.out
