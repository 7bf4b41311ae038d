"""PostgreSQL as operators have it: frozen nodes, poolers, and servers with other defaults."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from gateway.config.home import Home
from gateway.service.runner import Runner
from gateway.store import meta
from tests.support.files import MARCH, OFFICE, A, B, bid, lot
from tests.support.office import Office, gateway
from tests.support.servers import free_port, listening, wait_for

pytestmark = pytest.mark.postgres

# A node that freezes with every kind of lock, and goes on with its work when it wakes
FREEZING_NODE = """
import os, signal, sys
from pathlib import Path
from gateway.config.home import Home
from gateway.service.runner import Runner
from gateway.store import meta

def attempt(work):
    try:
        work()
        print("done")
    except OSError:
        print("refused")

def write(freeze=False):
    with database.writing() as db:
        meta.put(db, "woken", True)
        if freeze:
            os.kill(os.getpid(), signal.SIGSTOP)

with Runner(Home(Path(sys.argv[1]))) as runner:
    database = runner.database
    runner.engine.arrivals.expect(runner.clock.now(), 0)
    with database.lock("inbox"), database.lock("intake"), database.lock(f"deliver-{sys.argv[2]}"):
        attempt(lambda: write(freeze=True))
        attempt(write)
        attempt(database.lock_check())
    attempt(runner.run_once)
"""


def frozen_after(office, seconds):
    with office.config.open("a") as config:
        config.write(f"[health]\nfrozen_seconds = {seconds}\n")


def test_a_frozen_node_on_the_same_machine_loses_its_locks_and_commits_nothing(office, auction):
    frozen_after(office, 1)
    command = [sys.executable, "-c", FREEZING_NODE, office.home, A]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as node:
        try:
            assert os.WIFSTOPPED(os.waitpid(node.pid, os.WUNTRACED)[1])
            assert office.send(A, bid(A, lot("B1", 10, "2.00"))).codes == ["A01"]
        finally:
            node.send_signal(signal.SIGCONT)
        assert node.communicate()[0].split() == ["refused", "refused", "refused", "done"]
    assert Office.cluster.ask("SELECT 1 FROM meta WHERE name = 'woken'", office.url) == []


def test_a_long_transaction_outlasts_other_nodes_and_the_servers_timeouts(bare_office, cluster):
    office = bare_office
    frozen_after(office, 2)
    for name in ("idle_in_transaction_session", "idle_session", "statement"):
        cluster.ask(f"ALTER DATABASE {office.url.rpartition('/')[2]} SET {name}_timeout = '1s'")
    with Runner(Home(office.home)) as runner, Runner(Home(office.home)):
        with runner.database.lock("inbox"), runner.database.writing() as db:
            threading.Event().wait(3.5)
            meta.put(db, "long", True)
        with runner.database.reading() as db:
            assert meta.get(db, "long")


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_the_servers_date_style_time_zone_and_encoding_change_nothing(cluster, tmp_path, encoding):
    name = f"odd_{encoding.lower()}"
    options = f"ENCODING '{encoding}' LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0"
    cluster.ask(f"CREATE DATABASE {name} {options}")
    for setting in ("DateStyle = German", "TimeZone = 'Asia/Kathmandu'", "bytea_output = escape"):
        cluster.ask(f"ALTER DATABASE {name} SET {setting}")
    options = "--eic", OFFICE, "--rulebook", "at-ch-2011", "--simulated-clock"
    assert gateway("init", tmp_path, *options, "--database", cluster.url(name)).code == 0
    office = Office(tmp_path)
    for party in (A, B):
        office.do("party", "add", party, "--name", "Čez Ενέργεια Süd", "--admitted")
    office.open_auction()
    office.drop(A, bid(A, lot("B1", 10, "2.00")), "προσφορά.xml")
    office.run()
    office.close_auction()
    assert office.result(MARCH)[0] == [[10]]
    assert office.json("party", "show", A)["name"] == "Čez Ενέργεια Süd"
    assert office.json("message", "list")[0]["file"] == "προσφορά.xml"
    office.audit()


@contextmanager
def pgbouncer(cluster, mode):
    """Gives its port."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    if program is None:
        pytest.skip("PgBouncer is not installed")
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        (settings := Path(folder, "pgbouncer.ini")).write_text(
            f"[databases]\n* = host=127.0.0.1 port={cluster.port} user=tieline\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = {mode}\n"
        )
        user = {"user": 65534} if os.geteuid() == 0 else {}  # it refuses to run as root
        with subprocess.Popen([program, "-q", settings], **user) as process:
            try:
                wait_for(lambda: listening(port))
                yield port
            finally:
                process.kill()


def test_a_pooler_must_keep_sessions(bare_office, cluster):
    office, direct = bare_office, bare_office.config.read_text()
    with pgbouncer(cluster, "transaction") as port:
        office.edit(office.config, f":{cluster.port}/", f":{port}/")
        result = office.call("doctor", "--json")
        (finding,) = json.loads(result.out)
        assert (result.code, finding["ok"], "PgBouncer" in finding["detail"]) == (1, False, True)
        assert "session mode" in office.refused("run", "--once")
    with pgbouncer(cluster, "session") as port:
        office.config.write_text(direct.replace(f":{cluster.port}/", f":{port}/"))
        office.do("doctor")
        assert office.send(A, "x").codes == ["A02", "A94"]
