"""`windpump account`: maintainers' accounts and API tokens."""

import os
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.store import Store

app = new_app()
PASSWORD_VARIABLE = "WINDPUMP_PASSWORD"
Name = Annotated[str, typer.Argument(metavar="NAME", help="The maintainer's name for signing in.")]


@app.callback(no_args_is_help=True)
def account() -> None:
    """Manage maintainers' accounts and API tokens."""


@app.command()
def add(
    name: Name,
    language: Annotated[str, typer.Option(metavar="CODE", help="en, ar, he or es.")] = "en",
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Make an account. The password is asked for, or read from WINDPUMP_PASSWORD."""
    from windpump.service import accounts

    with _open(data, database) as store:
        added = accounts.add_account(store, name, _password(), language)
    _report(as_json, f"{added.name} can now sign in.", name=added.name)


@app.command()
def reset(
    name: Name, data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Print a one-time link at which a maintainer chooses a new password."""
    from windpump.service import accounts, addresses, passes
    from windpump.store.access import Purpose
    from windpump.web.links import join_url

    with _open(data, database) as store:
        secret = passes.issue(store, Purpose.PASSWORD, time.time(), accounts.named(store, name))
        url = join_url(addresses.public_url(store.folder), secret)
    _report(as_json, f"This link works once, within a day:\n{url}", url=url)


@app.command()
def remove(
    name: Name, data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Remove an account, with its sessions and the tokens that it made."""
    from windpump.service import accounts

    with _open(data, database) as store:
        found = accounts.named(store, name)
        accounts.remove(store, found)
    _report(as_json, f"Removed {found.name}.", name=found.name)


@app.command()
def token(
    label: Annotated[str, typer.Argument(metavar="LABEL", help="What the token is for.")],
    write: Annotated[
        bool, typer.Option("--write", help="Let it log services and acknowledge alerts.")
    ] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Make a token for the API and for /metrics. It is printed this once."""
    from windpump.service import passes
    from windpump.store.access import Purpose

    purpose = Purpose.WRITE if write else Purpose.READ
    with _open(data, database) as store:
        secret = passes.issue(store, purpose, time.time(), label=label)
    _report(as_json, secret, token=secret, purpose=purpose.value)


@app.command()
def revoke(
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="From `windpump account list`.")],
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """End a token or a calendar link."""
    from windpump.service import passes

    with _open(data, database) as store:
        passes.revoke(store, number)
    _report(as_json, f"Token {number} no longer works.", number=number)


@app.command("list")
def list_all(
    data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Show the accounts and the tokens."""
    from windpump.health.alerts import iso_time
    from windpump.service import accounts, passes

    with _open(data, database) as store:
        names, tokens = [each.name for each in accounts.all_accounts(store)], passes.tokens(store)
    lines = [f"Account  {name}" for name in names]
    lines += [f"Token {each.number:<2} {each.label} ({each.purpose})" for each in tokens]
    _report(
        as_json,
        "\n".join(lines) or "There is no account. Make one with: windpump account add NAME",
        accounts=[{"name": name} for name in names],
        tokens=[
            {"number": t.number, "label": t.label, "purpose": t.purpose, "made": iso_time(t.made_s)}
            for t in tokens
        ],
    )


def _open(data: Path | None, database: str | None) -> "Store":
    from windpump.store import Store

    return Store.open(data_folder(data), database)


def _password() -> str:
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    if not sys.stdin.isatty():
        raise InputError(f"There is no terminal to ask for a password. Set {PASSWORD_VARIABLE}.")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


def _report(as_json: bool, text: str, /, **values: object) -> None:
    if as_json:
        print_json(values)
    else:
        print(text)
