"""The right outcome for each public sample: its faults, and the energy of what can be read."""

import json
import re
from datetime import datetime
from decimal import Decimal

import pytest

from tests.support.office import gateway

# By folder and the start of the name: the faults other than wrong EICs, and the lines of those.
OUTCOMES = {
    "cim_acknowledgement/2024": ([], {5}),
    "cim_acknowledgement/iec": ([], {7}),
    "cim_anomaly/2024": ([], {5, 7, 13, 18}),
    "cim_confirmation/2024": ([], set()),
    "cim_confirmation/iec": ([("A94", 14, "tag mismatch")], set()),
    "cim_publication/ES_FR": ([], set()),
    "cim_publication/market111": ([], set()),
    "cim_publication/market121_a_explicit_allocations_auction": ([], set()),
    "cim_publication/market121_a_explicit_allocations_use": ([], set()),
    "cim_schedule/2024": ([], {8, 10}),
    "cim_schedule/iec": ([("A49", 39, "Position 5 is missing")], {7, 17}),
    "ecan_capacity/NTC2_2021": ([("A49", 21, "run to 24")], {7, 9, 13}),
    "ecan_capacity/NTC2_202503": ([("A49", 21, "run to 92")], {7, 9, 13}),
    "ecan_capacity/NTC2_202510": ([("A04", 22, "must lie within")], {8, 10, 14}),
    "ess_acknowledgement/2024": ([], {6, 8}),
    "ess_anomaly/202401": ([("A94", n, "is not part of") for n in range(11, 16)], {5, 7, 10}),
    "ess_anomaly/202411": ([], set()),
    "ess_confirmation/2024": ([], set()),
    "ess_schedule/202401": ([], {8, 10, 14, 15}),
    "ess_schedule/202411": ([], set()),
    "ess_schedule/dep": ([("A94", 352, "out of place"), ("A94", 362, "more than once")], {9}),
    "status_request/202410": ([], {7, 9}),
    "status_request/20241104": ([], set()),
    "status_request/20241114": ([], set()),
}
# Where the positions overrun their period, only the first ones count.
PLACED = {"ecan_capacity/NTC2_2021": 2, "ecan_capacity/NTC2_202503": 23}


def energy(text, placed):
    """Straight from the text: each quantity for as long as it holds."""
    total, text = Decimal(0), re.sub("<!--.*?-->", "", text, flags=re.S)
    sparse = "<curveType>A03" in text
    for period in re.findall("<Period>(.*?)</Period>", text, re.S):
        found = re.findall(
            r'(?:<Pos v="|<position>)(\d+).*?(?:Qty v="|<quantity>)([\d.]+)', period, re.S
        )
        minutes = int(re.search(r"PT(\d+)M", period)[1]) if found else 0
        start, end = re.findall(r"\d{4}-\d\d-\d\dT\d\d:\d\dZ", period)
        last = (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()
        ends = [*(int(n) for n, _ in found[1:]), int(last) // 60 // (minutes or 1) + 1]
        for (position, mw), following in list(zip(found, ends, strict=False))[:placed]:
            total += Decimal(mw) * minutes * (following - int(position) if sparse else 1) / 60
    return total


@pytest.mark.parametrize("start", OUTCOMES)
def test_a_sample(shared, start):
    (path,) = (shared / "samples").glob(f"{start}*")
    report = json.loads(gateway("check", path, "--json").out)
    faults, eic_lines = OUTCOMES[start]
    of_eics = [e for e in report["errors"] if re.search("not an EIC|check character", e["text"])]
    others = [each for each in report["errors"] if each not in of_eics]
    for error, (code, line, words) in zip(others, faults, strict=True):
        assert (error["code"], error["line"]) == (code, line) and words in error["text"]
    in_header = {each["line"] for each in of_eics if not each["text"].startswith("Series")}
    assert in_header <= eic_lines <= {each["line"] for each in of_eics}
    assert report["valid"] == (not faults and not eic_lines)
    total = sum(Decimal(each["mwh"]) for each in report["series"])
    assert total == energy(path.read_text("utf-8"), PLACED.get(start))


def test_no_sample_is_left_out(shared):
    found = [p for p in (shared / "samples").glob("*/*") if p.suffix.lower() == ".xml"]
    assert len(found) == len(OUTCOMES)
