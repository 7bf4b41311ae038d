"""`gateway party`: traders, balance groups and TSOs. Each file holds some of its commands."""

import typer

from gateway.cli.party import (
    admission,
    billing,
    data_recipient,
    default_nominations,
    ecp,
    limits,
    mail,
    nominators,
    register,
    server,
)

app = typer.Typer(help="Register and admit traders, balance groups and TSOs.")
app.add_typer(register.app)
app.add_typer(admission.app)
app.add_typer(nominators.app)
app.add_typer(default_nominations.app)
app.add_typer(billing.app)
app.add_typer(limits.app)
app.add_typer(server.app)
app.add_typer(mail.app)
app.add_typer(ecp.app)
app.add_typer(data_recipient.app)
