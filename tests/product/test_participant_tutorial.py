"""The participant's tutorial, run as it is written."""

import csv
import os
import re
import subprocess

from tests.support import oracle
from tests.support.office import Office
from tests.support.servers import BIN


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_first_bid(tmp_path):
    page = (oracle.ROOT / "docs/participant/tutorials/first-bid.md").read_text()
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    printed = subprocess.check_output(
        ["sh", "-ec", "".join(blocks(page, "sh"))], cwd=tmp_path, env=environment, encoding="utf-8"
    )

    checked, acknowledged = blocks(page, "text")
    assert checked in printed
    assert acknowledged in printed

    with (tmp_path / "result.csv").open(encoding="utf-8-sig") as file:
        bids = [row for row in csv.DictReader(file) if row["cai"]]
    assert [(bid["mw"], bid["price"]) for bid in bids] == [("30", "2.75"), ("10", "2.75")]
    for bid in bids:
        assert "| {cai} | {mw} | {price} | {bid_mw} | {bid_price} |".format(**bid) in page

    (invoice,) = Office(tmp_path / "practice").json("invoice", "list")
    assert invoice["open"] == "98076.00"  # 40 MW x 743 h x 2.75, and 20 % VAT
