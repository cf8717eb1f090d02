"""Hourly wind from a server that speaks Open-Meteo's forecast API. There is no default address."""

import json
import time
from dataclasses import dataclass
from http.client import HTTPException, HTTPResponse
from itertools import pairwise
from typing import Annotated
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, build_opener

from pydantic import BaseModel, Field, ValidationError

from windpump.errors import InputError, RunError
from windpump.inputs.text import shown

CREDIT = "Weather data by Open-Meteo.com (https://open-meteo.com/), CC BY 4.0"
HEIGHT_M = 10.0
DAYS = 7
_TIMEOUT_S = 10.0
_MOST_BYTES = 1 << 20
_M_S_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "mp/h": 0.44704, "mph": 0.44704, "kn": 1852 / 3600}
_ADVICE = {429: "Its limit of requests is used up. Try later.", 503: "It is overloaded. Try later."}

_Speeds = list[Annotated[float, Field(ge=0, le=600)] | None]


class ForecastError(RunError):
    """No usable forecast came."""


@dataclass(frozen=True)
class HourlyWind:
    """At 10 m. A speed is that at the hour, a gust the most in the hour before. None is unknown."""

    time_s: list[int]
    wind_m_s: list[float | None]
    gust_m_s: list[float | None]


class _Hourly(BaseModel):
    time: Annotated[list[Annotated[int, Field(ge=0, le=2**35)]], Field(max_length=3000)]
    wind_speed_10m: _Speeds
    wind_gusts_10m: _Speeds


class _Reply(BaseModel):
    hourly_units: dict[str, str]
    hourly: _Hourly


class _NoRedirects(HTTPRedirectHandler):
    """A pump's position and the key go to the chosen server alone."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def checked_address(url: str) -> str:
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        plain = not (parts.query or parts.fragment or parts.username)
    except ValueError:
        sound = plain = False
    if not (sound and plain and url.isascii() and url.isprintable() and " " not in url):
        raise InputError(
            "The forecast's address is not usable. Write it like https://HOST/v1/forecast, "
            "with no password and nothing after the path."
        )
    return url


def fetch_wind(url: str, latitude: float, longitude: float, key: str | None = None) -> HourlyWind:
    """The past week and the coming one. The position is sent to the nearest kilometre."""
    query = {
        "latitude": f"{latitude:.2f}",
        "longitude": f"{longitude:.2f}",
        "hourly": "wind_speed_10m,wind_gusts_10m",
        "wind_speed_unit": "ms",
        "timeformat": "unixtime",
        "timezone": "GMT",
        "past_days": DAYS,
        "forecast_days": DAYS + 1,
        **({"apikey": key} if key else {}),
    }
    address = f"{checked_address(url)}?{urlencode(query, safe=',')}"
    try:
        with build_opener(_NoRedirects).open(address, timeout=_TIMEOUT_S) as reply:
            return parse_wind(_body(reply, url), url)
    except HTTPError as error:
        with error:
            why = _ADVICE.get(error.code) or _reason(error, key) or "Check the address."
        raise ForecastError(f"{url}: the forecast was refused (HTTP {error.code}). {why}") from None
    except (OSError, HTTPException, UnicodeError) as error:
        cause = error.reason if isinstance(error, URLError) else type(error).__name__
        raise ForecastError(
            f"{url}: no answer ({cause}). Check the address and the network."
        ) from None


def _body(reply: HTTPResponse, url: str) -> bytes:
    body, deadline = b"", time.monotonic() + _TIMEOUT_S
    while chunk := reply.read1(1 << 16):
        body += chunk
        if len(body) > _MOST_BYTES or time.monotonic() > deadline:
            raise ForecastError(f"{url}: the reply is too long or too slow. Check the address.")
    return body


def _reason(error: HTTPError, key: str | None) -> str:
    try:
        reason = str(json.loads(error.read(4096))["reason"])
    except (OSError, HTTPException, ValueError, LookupError, TypeError, RecursionError):
        return ""
    return shown(reason.replace(key, "...") if key else reason, 200)


def parse_wind(body: bytes, source: str) -> HourlyWind:
    def unusable(why: str) -> ForecastError:
        return ForecastError(f"{source}: the reply is not a forecast: {why}. Check the address.")

    try:
        reply = _Reply.model_validate_json(body)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise unusable(f"{shown(place)} is wrong" if place else "it is not a JSON object") from None
    times_s, columns = reply.hourly.time, []
    if any(later - earlier != 3600 for earlier, later in pairwise(times_s)):
        raise unusable("its times are not hourly")
    for name in ("wind_speed_10m", "wind_gusts_10m"):
        speeds, unit = getattr(reply.hourly, name), reply.hourly_units.get(name, "")
        if len(speeds) != len(times_s):
            raise unusable(f"{name} does not match the times")
        if unit not in _M_S_PER_UNIT and any(speed is not None for speed in speeds):
            raise unusable(f'{name} is in the unknown unit "{shown(unit)}"')
        columns.append([None if s is None else s * _M_S_PER_UNIT[unit] for s in speeds])
    return HourlyWind(times_s, *columns)
