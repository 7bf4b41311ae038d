"""Processes that are forked from one that has loaded the product, to save seconds of imports."""

import multiprocessing
import os
import subprocess
from pathlib import Path
from signal import SIGKILL, SIGTERM

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(
    [
        "tests.support.office",
        "gateway.cli.app",
        "gateway.service.serve",
        "gateway.store.postgres",
        "gateway.web.app",
        "gateway.documents.pdf",
        "holidays.countries",
        "pytest",
    ]
)


def _run_gateway(arguments, log, environment, folder):
    from gateway.cli import main

    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    main(arguments)


class ForkedGateway:
    """`gateway` as a process of its own, which writes to a log. It is used like a Popen."""

    def __init__(self, arguments, log):
        log.write_bytes(b"")
        call = [str(each) for each in arguments], log, dict(os.environ), Path.cwd()
        self._process = PROCESSES.Process(target=_run_gateway, args=call, daemon=True)
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("gateway", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(SIGTERM)

    def kill(self):
        self.send_signal(SIGKILL)
