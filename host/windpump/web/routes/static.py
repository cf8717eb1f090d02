"""The few files that cannot go inside a page."""

from fastapi import APIRouter, HTTPException, Response

from windpump.web.assets import static_bytes

router = APIRouter()
_ICONS = {"icon.svg": "image/svg+xml", "icon-192.png": "image/png", "icon-512.png": "image/png"}


@router.get("/static/{name}")
def icon(name: str) -> Response:
    if name not in _ICONS:
        raise HTTPException(404)
    kept_a_week = {"Cache-Control": "max-age=604800"}
    return Response(static_bytes(name), media_type=_ICONS[name], headers=kept_a_week)


@router.get("/worker.js")
def worker() -> Response:
    """At the root, since a service worker can only serve the paths below its own."""
    return Response(static_bytes("worker.js"), media_type="text/javascript")
