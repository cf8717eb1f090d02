"""Who is asking: the session cookie, and forms that only our own pages can have sent.

A browser gets its cookie before it signs in, so the sign-in form is protected too, and a new one
when it does.
"""

import hmac
import secrets
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from windpump.errors import InputError
from windpump.language import N_, Locale, Refusal
from windpump.service import accounts, passes
from windpump.store.access import Account, Purpose
from windpump.store.pumps import Pump
from windpump.web.rendering import render, stranger_locale
from windpump.web.site import Site, TheSite

COOKIE = "windpump"
_MOST_FIELDS = 100
_SALT_CHARS = 16


class SignInNeeded(Exception):
    pass


class TooManyAttempts(Refusal):
    pass


@dataclass(frozen=True)
class Visitor:
    request: Request
    site: Site
    cookie: str
    account: Account | None

    @property
    def signed_in(self) -> Account:
        if self.account is None:
            raise SignInNeeded
        return self.account

    @property
    def upload(self) -> bytes:
        """The file that came with the form, if any."""
        return getattr(self.request.state, "upload", b"")

    def locale(self, pump: Pump | None = None) -> Locale:
        """The visitor's language and units, with the pump's time zone."""
        if self.account is None:
            return stranger_locale(self.request)
        return Locale(self.account.language, self.account.units, pump.timezone if pump else "UTC")

    def page(
        self,
        template: str,
        *,
        pump: Pump | None = None,
        error: InputError | None = None,
        status: int = 200,
        **values: object,
    ) -> Response:
        locale = self.locale(pump)
        # A fresh salt each time, so that compression cannot leak the token.
        form_token = _form_token(self.cookie, secrets.token_hex(_SALT_CHARS // 2))
        response = render(
            template,
            locale,
            400 if error and status == 200 else status,
            visitor=self,
            pump=pump,
            now_s=self.site.clock(),
            form_token=form_token,
            error=error.worded(locale) if isinstance(error, Refusal) else str(error or ""),
            error_is_english=not isinstance(error, Refusal),
            **values,
        )
        return self.remembered(response)

    def prove(self, name: str, password: str) -> Account:
        """The account, if the password is its own and the limit on attempts allows a try."""
        site, client = self.site, self.request.client
        who = (accounts.folded(name), client.host if client else "")
        if wait_s := site.attempts.begin(*who, site.wall_clock()):
            wait = self.locale().duration(max(wait_s, 60))
            raise TooManyAttempts(N_("Too many attempts. Try again in {duration}."), duration=wait)
        account = accounts.verify(site.store, name, password)
        if account is None:
            raise Refusal(N_("The name or the password is wrong."))
        site.attempts.succeeded(*who)
        return account

    def start_session(self, account: Account) -> "Visitor":
        store, now_s = self.site.store, self.site.wall_clock()
        passes.spend(store, self.cookie, now_s, Purpose.SESSION)
        cookie = passes.issue(store, Purpose.SESSION, now_s, account)
        return Visitor(self.request, self.site, cookie, account)

    def remembered(self, response: Response) -> Response:
        if self.request.cookies.get(COOKIE) != self.cookie:
            response.set_cookie(
                COOKIE,
                self.cookie,
                max_age=passes.LIFETIMES_S[Purpose.SESSION],
                httponly=True,
                samesite="lax",
                secure=self._is_https(),
            )
        return response

    def _is_https(self) -> bool:
        """A proxy that ends TLS may pass the request on as plain HTTP."""
        public = self.site.public_url or ""
        url = self.request.url
        return url.scheme == "https" or public.rstrip("/") == f"https://{url.netloc}"


def redirect(path: str, **query: object) -> Response:
    return RedirectResponse(f"{path}?{urlencode(query)}" if query else path, 303)


def visitor_of(request: Request, site: TheSite) -> Visitor:
    cookie = request.cookies.get(COOKIE)
    if not cookie:
        return Visitor(request, site, passes.new_secret(), None)
    return Visitor(request, site, cookie, passes.holder(site.store, cookie, site.wall_clock()))


Anyone = Annotated[Visitor, Depends(visitor_of)]


async def require_account(visitor: Anyone) -> None:
    if visitor.account is None:
        raise SignInNeeded


async def _read_form(request: Request) -> dict[str, str]:
    """The text fields of a form. Refuses one from another site."""
    if request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
        raise HTTPException(403)
    fields = {}
    async with request.form(max_files=1, max_fields=_MOST_FIELDS) as form:
        for name, value in form.items():
            if isinstance(value, str):
                fields[name] = value.encode(errors="replace").decode()
            else:
                request.state.upload = await value.read()
    cookie, token = request.cookies.get(COOKIE, ""), fields.pop("form_token", "")
    expected = _form_token(cookie, token[:_SALT_CHARS])
    if not (cookie and hmac.compare_digest(token.encode(), expected.encode())):
        raise HTTPException(403)
    return fields


async def check_posts(request: Request) -> None:
    """Guards every form of a router, whether or not its route reads any field."""
    if request.method == "POST":
        request.state.form = await _read_form(request)


async def _checked_form(request: Request) -> dict[str, str]:
    fields: dict[str, str] = request.state.form
    return fields


Posted = Annotated[dict[str, str], Depends(_checked_form)]


def _form_token(cookie: str, salt: str) -> str:
    return salt + hmac.new(cookie.encode(), salt.encode(), "sha256").hexdigest()[:32]
