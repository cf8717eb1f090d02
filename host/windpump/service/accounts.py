"""Maintainers' accounts and their passwords."""

import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection

from windpump.inputs.text import shown
from windpump.language import N_, Locale, Refusal
from windpump.service import passes
from windpump.store import Store, access
from windpump.store.access import Account, Purpose

LONGEST_NAME = 60
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 200
FEWEST_DIFFERENT = 4
JOINING = (Purpose.FIRST, Purpose.INVITE, Purpose.PASSWORD)

# Argon2id at OWASP's recommended cost, two at a time: a Raspberry Pi has the memory for that.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_HASHING = threading.Semaphore(2)


def add_account(store: Store, name: str, password: str | None, language: str = "en") -> Account:
    """An account with no password can be entered only by a one-time link."""
    password_hash = None if password is None else _hash(password, name)
    with store.write() as db:
        return _add(db, name, password_hash, language)


def all_accounts(store: Store) -> list[Account]:
    with store.read() as db:
        return access.all_accounts(db)


def find(store: Store, name: str) -> Account | None:
    with store.read() as db:
        return access.account_by_name(db, folded(name))


def named(store: Store, name: str) -> Account:
    if account := find(store, name):
        return account
    raise Refusal(N_('There is no account named "{name}".'), name=shown(name))


def verify(store: Store, name: str, password: str) -> Account | None:
    account, secret = find(store, name), _normal(password)
    with _HASHING:
        if not (account and account.password_hash):
            _HASHER.hash(secret)  # takes as long, so that the delay does not give names away
            return None
        try:
            _HASHER.verify(account.password_hash, secret)
        except VerificationError:
            return None
    return account


def set_password(store: Store, account: Account, password: str) -> None:
    """Also signs the account out everywhere."""
    password_hash = _hash(password, account.name)
    with store.write() as db:
        _replace_hash(db, account, password_hash)


def set_preferences(store: Store, account: Account, language: str, units: str) -> None:
    Locale(language, units)
    with store.write() as db:
        access.change_account(db, account, language=language, units=units)


def remove(store: Store, account: Account) -> None:
    with store.write() as db:
        access.remove_account(db, account)


def join(
    store: Store, secret: str, name: str, password: str, language: str, now_s: float
) -> Account | None:
    """Spends a one-time link on a new account or a new password. None if the link is dead.

    A name or password that is refused leaves the link good for another try.
    """
    password_hash = _hash(password, name)
    with store.write() as db:
        link = passes.find(db, secret, now_s, *JOINING)
        if not (link and access.remove_pass(db, link.number)):
            return None
        if link.purpose != Purpose.PASSWORD:
            return _add(db, name, password_hash, language)
        if account := access.account_by_number(db, link.account):
            _replace_hash(db, account, password_hash)
        return account


def folded(name: str) -> str:
    """The form in which names are compared."""
    printable = "".join(filter(str.isprintable, name[: 4 * LONGEST_NAME]))
    return unicodedata.normalize("NFKC", printable).casefold().strip()


def _add(db: Connection, name: str, password_hash: str | None, language: str) -> Account:
    name = name.strip()
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise Refusal(N_("A name needs 1 to {most} printable characters."), most=LONGEST_NAME)
    if access.account_by_name(db, folded(name)):
        raise Refusal(N_('The name "{name}" is taken. Choose another.'), name=name)
    access.remove_passes(db, None, Purpose.FIRST)
    return access.add_account(
        db,
        name=name,
        folded_name=folded(name),
        password_hash=password_hash,
        language=Locale(language).language,
        units="metric",
    )


def _replace_hash(db: Connection, account: Account, password_hash: str) -> None:
    access.change_account(db, account, password_hash=password_hash)
    ended = (Purpose.SESSION, Purpose.ENTER, Purpose.PASSWORD, Purpose.INVITE)
    access.remove_passes(db, account.number, *ended)


def _hash(password: str, name: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Refusal(
            N_("A password needs {least} to {most} characters. A few words make a good one."),
            least=SHORTEST_PASSWORD,
            most=LONGEST_PASSWORD,
        )
    if (
        len(set(password)) < FEWEST_DIFFERENT
        or password.isdecimal()
        or folded(password) == folded(name)
    ):
        raise Refusal(N_("That password is too easy to guess. A few words make a good one."))
    with _HASHING:
        return _HASHER.hash(_normal(password))


def _normal(password: str) -> bytes:
    """Phones and laptops may compose the same accented letter differently."""
    # One character past the limit is enough to keep an overlong guess from matching.
    return unicodedata.normalize("NFKC", password[: LONGEST_PASSWORD + 1]).encode(errors="replace")
