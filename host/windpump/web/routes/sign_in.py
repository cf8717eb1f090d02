"""Getting in: by password, or by a one-time link."""

import re

from fastapi import APIRouter, HTTPException, Response

from windpump.errors import InputError
from windpump.service import accounts, passes
from windpump.store import access
from windpump.store.access import Purpose
from windpump.web.routes.fleet import fleet_page
from windpump.web.visitor import Anyone, Posted, TooManyAttempts, Visitor, redirect

router = APIRouter()
_OWN_PATH = re.compile(r"/(?!/)[\w/.?=&%+-]*", re.ASCII)


@router.get("/sign-in")
def sign_in_page(visitor: Anyone, then: str = "/") -> Response:
    return redirect(_own_path(then)) if visitor.account else _form(visitor, "")


@router.post("/sign-in")
def sign_in(visitor: Anyone, form: Posted, then: str = "/") -> Response:
    name = form.get("name", "")
    try:
        account = visitor.prove(name, form.get("password", ""))
    except TooManyAttempts as error:
        return _form(visitor, name, error, 429)
    except InputError as error:
        return _form(visitor, name, error, 403)
    return visitor.start_session(account).remembered(redirect(_own_path(then)))


@router.post("/sign-out")
def sign_out(visitor: Anyone) -> Response:
    passes.spend(visitor.site.store, visitor.cookie, visitor.site.wall_clock(), Purpose.SESSION)
    return redirect("/sign-in", lang=visitor.locale().language)


@router.get("/join/{secret}")
def join_page(visitor: Anyone, secret: str) -> Response:
    """Opening the link does not spend it, since messengers open links to show a preview."""
    owner = _owner_of_link(visitor, secret)
    return visitor.page("join", owner=owner, name=owner or "")


@router.post("/join/{secret}")
def join(visitor: Anyone, form: Posted, secret: str) -> Response:
    site, owner = visitor.site, _owner_of_link(visitor, secret)
    name, password = owner or form.get("name", ""), form.get("password", "")
    language = visitor.locale().language
    try:
        account = accounts.join(site.store, secret, name, password, language, site.wall_clock())
    except InputError as error:
        return visitor.page("join", error=error, owner=owner, name=name)
    if account is None:
        raise HTTPException(404)
    return visitor.start_session(account).remembered(redirect("/"))


@router.get("/enter/{secret}")
def enter(visitor: Anyone, secret: str) -> Response:
    site = visitor.site
    if account := passes.spend(site.store, secret, site.wall_clock(), Purpose.ENTER):
        return fleet_page(visitor.start_session(account))
    if visitor.account:
        return redirect("/")
    raise HTTPException(404)


def _form(
    visitor: Visitor, name: str, error: InputError | None = None, status: int = 200
) -> Response:
    no_accounts = not accounts.all_accounts(visitor.site.store)
    return visitor.page("sign_in", error=error, status=status, name=name, no_accounts=no_accounts)


def _owner_of_link(visitor: Visitor, secret: str) -> str | None:
    """The name of the account whose password the link sets; None if it makes a new account."""
    with visitor.site.store.read() as db:
        link = passes.find(db, secret, visitor.site.wall_clock(), *accounts.JOINING)
        if link is None:
            raise HTTPException(404)
        account = access.account_by_number(db, link.account)
    return account.name if account and link.purpose == Purpose.PASSWORD else None


def _own_path(path: str) -> str:
    return path if _OWN_PATH.fullmatch(path) else "/"
