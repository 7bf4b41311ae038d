"""Whatever was made with an old password ends with it."""

import pytest

from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.office.parties import logins
from gateway.service.runner import Runner
from tests.support.files import A
from tests.support.web import PASSWORD, Client, add_user, website


def test_a_changed_password_ends_the_tokens_and_the_other_sessions(bare_office):
    add_user(bare_office, "anna", A)
    add_user(bare_office, "colleague", A)
    with website(bare_office) as base, Runner(Home(bare_office.home)) as runner:
        anna, elsewhere = Client(base, "anna"), Client(base, "anna")
        tokens = [elsewhere.token(), Client(base, "colleague").token()]
        under_way = logins.prove(runner.database, "anna", PASSWORD, "", "127.0.0.1")

        def statuses():
            headers = [{"Authorization": f"Bearer {token}"} for token in tokens]
            return [
                anna.request("GET", "/api/v1/documents", headers=h).status_code for h in headers
            ]

        assert statuses() == [200, 200]
        new = "quite another password"
        values = {"current": PASSWORD, "new": new, "again": new}
        assert "API tokens have ended" in anna.submit("/account", "/account/password", values).text
        assert statuses() == [401, 200]
        assert (anna.get("/portal").title, elsewhere.get("/portal").title) == (
            "What needs you now",
            "Log in",
        )
        with runner.database.writing() as db:
            with pytest.raises(Refusal, match="just been changed"):
                logins.open_session(db, under_way)
            with pytest.raises(Refusal, match="just been changed"):
                logins.issue_token(db, under_way, "ETRM")
