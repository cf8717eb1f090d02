"""Secrets that stand for a right: sessions, one-time links, API tokens and calendar links.

Their times are real ones, even where pumps run on a simulated clock.
"""

import hashlib
import secrets

from sqlalchemy import Connection

from windpump.language import N_, Refusal
from windpump.store import Store, access
from windpump.store.access import Account, Pass, Purpose

DAY_S = 86_400
LIFETIMES_S = {
    Purpose.SESSION: 30 * DAY_S,
    Purpose.FIRST: DAY_S,
    Purpose.INVITE: 3 * DAY_S,
    Purpose.PASSWORD: DAY_S,
    Purpose.ENTER: DAY_S,
}
TOKENS = (Purpose.READ, Purpose.WRITE, Purpose.CALENDAR)
LONGEST_LABEL = 60


def issue(
    store: Store, purpose: Purpose, now_s: float, account: Account | None = None, label: str = ""
) -> str:
    """The secret, which cannot be had again. A pass ends with the account that it belongs to."""
    label = label.strip()
    if purpose in TOKENS and not (0 < len(label) <= LONGEST_LABEL and label.isprintable()):
        raise Refusal(N_("A name needs 1 to {most} printable characters."), most=LONGEST_LABEL)
    secret, lifetime_s = new_secret(), LIFETIMES_S.get(purpose)
    with store.write() as db:
        access.add_pass(
            db,
            now_s,
            digest=_digest(secret),
            purpose=purpose.value,
            account=account.number if account else None,
            label=label,
            expires_s=now_s + lifetime_s if lifetime_s else None,
        )
    return secret


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def find(db: Connection, secret: str, now_s: float, *purposes: Purpose) -> Pass | None:
    found = access.valid_pass(db, _digest(secret), now_s)
    return found if found and found.purpose in purposes else None


def holder(store: Store, secret: str, now_s: float) -> Account | None:
    """Whose session this is."""
    with store.read() as db:
        session = find(db, secret, now_s, Purpose.SESSION)
        return access.account_by_number(db, session.account) if session else None


def spend(store: Store, secret: str, now_s: float, purpose: Purpose) -> Account | None:
    """Ends the pass, and gives its account if it was still good."""
    with store.write() as db:
        found = find(db, secret, now_s, purpose)
        if found and access.remove_pass(db, found.number):
            return access.account_by_number(db, found.account)
    return None


def tokens(store: Store) -> list[Pass]:
    with store.read() as db:
        return access.passes_for(db, *TOKENS)


def revoke(store: Store, number: int) -> None:
    if number not in {token.number for token in tokens(store)}:
        raise Refusal(N_("There is no token number {number}."), number=number)
    with store.write() as db:
        access.remove_pass(db, number)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
