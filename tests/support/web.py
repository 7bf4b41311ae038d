"""The website as a plain HTTP client sees it."""

import csv
import io
import sys
from contextlib import contextmanager
from unittest import mock

import lxml.html
import requests

from tests.support.servers import serving

PASSWORD = "correct horse battery"
NEWCOMER = "11XEXAMPLE-N---6"


def add_user(office, login, party=None, *roles):
    with mock.patch.object(sys, "stdin", io.StringIO(f"{PASSWORD}\n")):
        role = ["--party", party] if party else ["--operator"]
        role += [word for each in roles for word in ("--role", each)]
        office.do("user", "add", login, *role, "--password-stdin")


def apply_for_admission(client, rulebook, **changes):
    typed = {"name": "Nordic Power", "eic": NEWCOMER, "contact": "Nora", "email": "n@example.com"}
    return client.submit("/apply", "/apply", typed | {f"on-{rulebook}": "yes"} | changes)


@contextmanager
def website(office):
    """Its address. The simulated clock stands until a command moves it."""
    with serving(office, "--http-port", "0") as service:
        yield f"http://127.0.0.1:{service.port('HTTP')}"


class Page:
    def __init__(self, response):
        self.response, self.status = response, response.status_code
        self.tree = lxml.html.fromstring(response.content or "<p/>")

    @property
    def title(self):
        return self.tree.findtext(".//h1")

    @property
    def text(self):
        return " ".join(self.tree.text_content().split())

    @property
    def marked(self):
        return self.tree.xpath("//*[@aria-invalid]/@name")

    def form(self, action):
        (found,) = (
            each for each in self.tree.forms if each.get("action", "").partition("?")[0] == action
        )
        return found


class Client:
    def __init__(self, base, login=None):
        self.base, self.session = base, requests.Session()
        self.session.trust_env = False
        if login:
            assert self.log_in(login).status == 200

    def request(self, method, path, **options):
        return self.session.request(method, self.base + path, timeout=60, **options)

    def get(self, path, **query):
        return Page(self.request("GET", path, params=query))

    def submit(self, page, action, values=(), **options):
        """The page's own form, with these fields changed."""
        page = self.get(page) if isinstance(page, str) else page
        form = page.form(action)
        data = dict(form.form_values()) | dict(values)
        return Page(self.request("POST", form.action, data=data, **options))

    def log_in(self, login, password=PASSWORD, code=""):
        return self.submit("/login", "/login", {"login": login, "password": password, "code": code})

    def table(self, path, key, **query):
        response = self.request("GET", path, params=query | {"csv": key})
        assert response.headers["Content-Type"].startswith("text/csv"), response.text
        return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))

    def token(self, role=""):
        typed = {"label": "ETRM", "role": role, "current": PASSWORD}
        page = self.submit("/account", "/account/tokens", typed)
        return page.tree.findtext(".//pre")


def fetch(port, path):
    with requests.Session() as session:
        session.trust_env = False
        answer = session.get(f"http://127.0.0.1:{port}{path}", timeout=60)
    return answer.status_code, answer.text


def health(port):
    return fetch(port, "/healthz")[0]
