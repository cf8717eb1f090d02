"""The links that are handed to people. Times here are real ones, never simulated."""

import time

from windpump.service import accounts, passes
from windpump.store import Store
from windpump.store.access import Purpose
from windpump.store.pumps import Pump


def farmer_url(base: str, pump: Pump) -> str:
    return f"{base.rstrip('/')}/p/{pump.link_token}"


def join_url(base: str, secret: str) -> str:
    return f"{base.rstrip('/')}/join/{secret}"


def calendar_url(base: str, secret: str) -> str:
    return f"{base.rstrip('/')}/calendar/{secret}.ics"


def maintainer_url(base: str, store: Store, now_s: float) -> str:
    """The fleet page or, while there is no account, a one-time link that makes the first."""
    if accounts.all_accounts(store):
        return f"{base.rstrip('/')}/"
    return join_url(base, passes.issue(store, Purpose.FIRST, now_s))


def entry_url(base: str, store: Store, name: str) -> str:
    """Signs `name` in, once, with no password. The account is made if there is none."""
    account = accounts.find(store, name) or accounts.add_account(store, name, None)
    return f"{base.rstrip('/')}/enter/{passes.issue(store, Purpose.ENTER, time.time(), account)}"
