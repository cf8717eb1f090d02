"""Bearer tokens. The API never looks at cookies, so another site cannot borrow a session."""

from typing import Annotated

from fastapi import Depends, HTTPException
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from windpump.service import passes
from windpump.store.access import Pass, Purpose
from windpump.web.site import TheSite

_BEARER = HTTPBearer(auto_error=False, description="From `windpump account token LABEL`.")


def reader(
    site: TheSite, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> Pass:
    secret = given.credentials if given else ""
    with site.store.read() as db:
        token = passes.find(db, secret, site.wall_clock(), Purpose.READ, Purpose.WRITE)
    if token is None:
        raise HTTPException(
            401,
            "Send a token as `Authorization: Bearer TOKEN`. `windpump account token` makes one.",
            {"WWW-Authenticate": "Bearer"},
        )
    return token


async def writer(token: Annotated[Pass, Depends(reader)]) -> Pass:
    if token.purpose != Purpose.WRITE:
        raise HTTPException(403, "This token can only read. Make one with --write.")
    return token


Writer = Annotated[Pass, Depends(writer)]
