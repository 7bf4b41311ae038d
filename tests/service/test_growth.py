"""Stored files are compressed, and collected ones leave the outbox folders."""

import os
import sqlite3
import time
from contextlib import closing

from gateway.store import blobs
from tests.support.files import A, B, bid, lot


def test_files_are_compressed_under_the_digest_of_their_plain_bytes(bare_office):
    office = bare_office
    office.open_auction()
    document = bid(A, *(lot(f"B{n}", 1, "2.00") for n in range(9))).encode()
    looks_compressed = blobs._COMPRESSED + os.urandom(50)
    for content in (document, looks_compressed):
        office.drop(A, content)
        office.run()
    office.close_auction()
    for number, content in enumerate((document, looks_compressed), 1):
        assert office.do("message", "show", number, "--raw").raw == content

    sha = blobs.digest(document)
    with closing(sqlite3.connect(office.home / "data/office.db", isolation_level=None)) as db:
        (stored,) = db.execute("SELECT content FROM blobs WHERE sha = ?", [sha]).fetchone()
        assert len(stored) < len(document) / 4
        db.execute("UPDATE blobs SET content = ? WHERE sha = ?", [stored[:-9], sha])
        assert f"{sha} was altered" in str(office.call("audit", "verify"))
        db.execute("UPDATE blobs SET content = ? WHERE sha = ?", [document, sha])  # as released
    assert office.do("message", "show", 1, "--raw").raw == document
    office.audit()


def age(path, days, *, read):
    written = time.time() - days * 86_400
    os.utime(path, (written + read, written))


def test_only_old_files_that_were_read_are_pruned_and_can_be_resent(office, auction, tmp_path):
    office.bid(A, auction, (10, "2.00"))
    (collected,) = office.home.glob(f"outbox/{A}/*_SPC_*")
    (recent,) = office.home.glob(f"outbox/{A}/*_ACK_*")
    (unread,) = office.home.glob(f"outbox/{B}/*_SPC_*")
    (foreign := collected.with_name("notes.xml")).touch()
    content = collected.read_bytes()
    age(unread, 400, read=False)
    office.do("backup", tmp_path / "backup.tar.gz")  # its reading is not the party's
    for path, days in ((collected, 31), (recent, 29), (foreign, 400)):
        age(path, days, read=True)

    office.edit(office.config, "prune_after_days", "# prune_after_days")
    office.run()
    assert collected.exists()
    office.edit(office.config, "# prune_after_days", "prune_after_days")
    office.run()
    assert [path.exists() for path in (collected, recent, unread, foreign)] == [False] + [True] * 3

    (number,) = (
        each["id"] for each in office.json("outbox", "list") if each["file"] == collected.name
    )
    office.do("outbox", "resend", number)
    office.run()
    assert collected.read_bytes() == content
