"""The schedule page where a zone has two areas, and an overrun takes the whole nomination."""

from tests.support.files import A
from tests.support.web import Client, add_user, website
from tests.web.test_trading import SCHEDULE, confirm, figure, press


def test_nominate_all_uses_a_right_once_and_a_review_sends_no_overrun(offices):
    office = offices("fr-de", any_size=True)
    office.sell({A: 40}, "DE-FR")
    office.run("2027-03-09T07:00")
    add_user(office, "anna", A)
    with website(office) as base:
        anna = Client(base, "anna")
        filled = press(anna, SCHEDULE, "Nominate all")
        assert [filled.form(SCHEDULE).fields[f"mw{n}.1"] for n in (1, 2)] == ["40", ""]
        review = press(anna, filled, "Review schedule")
        assert figure(review, "In all") == "960"
        assert "960 MWh will be confirmed" in confirm(anna, review).text

        assert "(A27)" in press(anna, SCHEDULE, "Review schedule", {"mw1.1": "41"}).text
        assert "960 MWh will be confirmed" in anna.get(SCHEDULE).text
        assert "(A27)" in anna.submit(SCHEDULE, SCHEDULE, {"mw1.1": "41"}).text
        assert "An overrun is not corrected; this will be 0" in anna.get(SCHEDULE).text
