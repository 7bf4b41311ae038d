"""`gateway serve`: running the office unattended."""

from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common import logs
from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import port_option

if TYPE_CHECKING:
    from socket import socket

    from gateway.service.serve import Listening, Service

app = typer.Typer()


@app.command(
    epilog=examples("serve --sftp-port 2222 --http-port 8080", "--now 2027-02-10T09:00 serve")
)
def serve(
    context: typer.Context,
    sftp_port: Annotated[int | None, port_option("Run the SFTP server on this port.")] = None,
    http_port: Annotated[int | None, port_option("Serve the website on this port.")] = None,
    metrics_port: Annotated[
        int | None, port_option("Answer /metrics and /healthz on this port.")
    ] = None,
    json_log: Annotated[
        bool, typer.Option("--json-log", help="Write each line of the log as a JSON object.")
    ] = False,
) -> None:
    """Run the office unattended, until SIGTERM or Ctrl-C.

    Does all the time what `gateway run --once` does once, and logs to standard error. Other
    commands work while it runs. When it stops, the work in hand has five seconds to finish.

    A port that is not given comes from office.toml; without one, that server is off. The servers
    listen on loopback unless office.toml names another host.

    With --now, a simulated clock runs on from that time.
    """
    from gateway.service import serve as service

    logs.start("json" if json_log else "text")
    with open_office(context) as runner:
        if context.obj.now:
            runner.clock.run_on()
        service.serve(
            runner,
            start_website,
            sftp_port=sftp_port,
            http_port=http_port,
            metrics_port=metrics_port,
        )


def start_website(service: "Service", listener: "socket") -> "Listening":
    """Start the website on a listening socket. Its packages are loaded only if it is served."""
    from gateway.web.app import Website

    return Website(service, listener)
