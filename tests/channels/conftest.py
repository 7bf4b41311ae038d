import pytest

from tests.support.daemons import HAS_DOVECOT, Dovecot, Line
from tests.support.files import A
from tests.support.mail import DESK
from tests.support.servers import Imap, Smtp


@pytest.fixture
def smtp(office):
    server = Smtp()
    with office.config.open("a") as config:
        config.write(f'[smtp]\nhost = "127.0.0.1"\nport = {server.port}\ntls = "none"  # out\n')
        config.write('sender = "office@example.com"\n')
    office.do("party", "update", A, "--email", DESK, "--unsigned-mail", "--channel", "mail")
    server.start()
    yield server
    server.stop()


@pytest.fixture
def imap(office, smtp, monkeypatch):
    """30 MW are on offer, and A works by mail."""
    server = Dovecot() if HAS_DOVECOT else Imap()
    monkeypatch.setenv("IMAP_SECRET", "secret")
    with office.config.open("a") as config:
        config.write(f'[imap]\nhost = "127.0.0.1"\nport = {server.port}\ntls = "none"\n')
        config.write('user = "gw"\npassword_env = "IMAP_SECRET"\npoll_seconds = 1\n')
    office.open_auction(offered=30)
    server.start()
    yield server
    server.close()


@pytest.fixture
def line():
    """Makes a relay to a port, which a test can cut."""
    made = []
    yield lambda port: made.append(Line(port)) or made[-1]
    for each in made:
        each.close()
