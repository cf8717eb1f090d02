"""A maintainer's own settings, the other accounts, and tokens."""

from fastapi import APIRouter, HTTPException, Response

from windpump.errors import InputError
from windpump.language import N_, Refusal
from windpump.service import accounts, passes
from windpump.store.access import Purpose
from windpump.web.links import calendar_url, join_url
from windpump.web.site import RowNumber
from windpump.web.visitor import Anyone, Posted, Visitor, redirect

router = APIRouter()


@router.get("/account")
def account_page(visitor: Anyone) -> Response:
    return _page(visitor)


@router.post("/account/preferences")
def set_preferences(visitor: Anyone, form: Posted) -> Response:
    language, units = form.get("language", ""), form.get("units", "")
    accounts.set_preferences(visitor.site.store, visitor.signed_in, language, units)
    return redirect("/account", saved=1)


@router.post("/account/password")
def set_password(visitor: Anyone, form: Posted) -> Response:
    account = visitor.signed_in
    try:
        if account.password_hash:
            visitor.prove(account.name, form.get("old", ""))
        accounts.set_password(visitor.site.store, account, form.get("new", ""))
    except InputError as error:
        return _page(visitor, error)
    return visitor.start_session(account).remembered(redirect("/account", saved=1))


@router.post("/account/invitations")
def invite(visitor: Anyone) -> Response:
    site = visitor.site
    secret = passes.issue(site.store, Purpose.INVITE, site.wall_clock(), visitor.signed_in)
    url = join_url(site.base_url(visitor.request), secret)
    return visitor.page("secret", purpose=Purpose.INVITE, secret=url)


@router.post("/account/others/{number}/remove")
def remove_account(visitor: Anyone, number: RowNumber) -> Response:
    if number == visitor.signed_in.number:
        return _page(visitor, Refusal(N_("You cannot remove your own account.")))
    for account in accounts.all_accounts(visitor.site.store):
        if account.number == number:
            accounts.remove(visitor.site.store, account)
    return redirect("/account#maintainers")


@router.post("/account/tokens")
def add_token(visitor: Anyone, form: Posted) -> Response:
    site = visitor.site
    if form.get("purpose") not in passes.TOKENS:
        raise HTTPException(400)
    purpose, label = Purpose(form["purpose"]), form.get("label", "")
    try:
        secret = passes.issue(site.store, purpose, site.wall_clock(), visitor.signed_in, label)
    except InputError as error:
        return _page(visitor, error)
    if purpose is Purpose.CALENDAR:
        secret = calendar_url(site.base_url(visitor.request), secret)
    return visitor.page("secret", purpose=purpose, secret=secret)


@router.post("/account/tokens/{number}/revoke")
def revoke_token(visitor: Anyone, number: RowNumber) -> Response:
    try:
        passes.revoke(visitor.site.store, number)
    except InputError as error:
        return _page(visitor, error)
    return redirect("/account#tokens")


def _page(visitor: Visitor, error: InputError | None = None) -> Response:
    store = visitor.site.store
    everyone, tokens = accounts.all_accounts(store), passes.tokens(store)
    return visitor.page("account", error=error, accounts=everyone, tokens=tokens)
