"""The manual's walk-through, run as it is written."""

import os
import re
import subprocess

from tests.support import oracle
from tests.support.files import APG, A
from tests.support.office import Office
from tests.support.servers import BIN


def test_the_walk_through(tmp_path):
    page = (oracle.ROOT / "docs" / "walk-through.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    (tmp_path / "docs").symlink_to(oracle.ROOT / "docs")
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, check=True)

    office = Office(tmp_path / "trial")
    assert [each["verdict"] for each in office.json("message", "list")] == ["accepted"] * 9
    assert office.amounts(A, "capacity") == ["81730.00"]  # 40 MW x 743 h x 2.75
    assert office.amounts(A, "curtailment") == ["-110.00"]  # 10 MW x 4 h x 2.75
    assert office.news(APG).tagged("NET")[-1].net("AT-CH") == [30] * 10 + [20] * 4 + [30] * 10
    assert office.held(A, f"{A}-M270301-1", "2027-03-20") == [35] * 8 + [25] * 12 + [35] * 4
    office.audit()


def test_the_example_calendar_loads(office):
    office.do("calendar", "load", oracle.ROOT / "docs/examples/calendar.csv")
    assert [each["offered"] for each in office.json("auction", "list")] == [[200], [300], [], [100]]


def test_links_between_the_pages_lead_somewhere():
    for page in [oracle.ROOT / "README.md", *(oracle.ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
