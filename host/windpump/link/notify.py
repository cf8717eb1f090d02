"""Sending one message to one address, through Apprise.

An address is a URL that holds passwords and tokens. Apprise quotes them in its log and errors,
so nothing that it says leaves this module: a failure is reduced to one of a few known causes.
"""

import logging
import re
import threading
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from urllib.parse import parse_qs, urlsplit

from windpump.language import N_, Locale, Refusal

if TYPE_CHECKING:
    from apprise import NotifyBase

LONGEST_ADDRESS = 2000
_TIMEOUT_S = 15.0  # Apprise's 4 s would take a slow server's success for a failure, and repeat
_LONGEST_SMS = 1600
# In the addresses of other services, a token stands in the place of the host.
_NAMES_A_SERVER = re.compile(r"(json|xml|form|ntfy|gotify|smseagle|signal|mailto)s?")
# These would let whoever adds an address send themselves the host's files.
_READS_A_FILE = re.compile(r"template|\w*file|pgp(key|pub|prv)")

_CAUSES = {
    "unknown-host": r"NameResolution|getaddrinfo|not known|name resolution",
    "refused": r"refused it|Connection refused",
    "unreachable": r"unreachable|No route",
    "timeout": r"timed out|Timeout",
    "tls": r"SSL|CERTIFICATE|STARTTLS",
    "login": r"(error=|\()(401|403|53[045])\b|AUTH extension",
    "recipient": r"(error=|\()(404|55[0-3])\b",
    "busy": r"(error=|\()(429|45[0-2])\b",
}
_PROBLEMS = {
    "unknown-host": N_("The server's name was not found. Check it, and the internet link."),
    "refused": N_("The server refused the connection. Check its name and port."),
    "unreachable": N_("The server cannot be reached. Check the internet link."),
    "timeout": N_("The server did not answer in time."),
    "tls": N_("A secure connection could not be made. Check the port and the certificate."),
    "login": N_("The server did not accept the password or token."),
    "recipient": N_("The server does not know this recipient."),
    "busy": N_("The server is busy, or its limit of messages is reached."),
    "unusable": N_("The address is not understood. Write it like tgram://TOKEN/CHAT."),
    "failed": N_("The server did not take the message."),
}
_STATUS = re.compile(r"error=(\d{3})\b|\((\d{3}), b")


@dataclass(frozen=True)
class CheckedAddress:
    """`masked` is safe to show. One that `is_short` takes texts the size of an SMS."""

    url: str = field(repr=False)
    masked: str
    is_short: bool


def _keep_from_log(record: logging.LogRecord) -> bool:
    """Takes for itself what is logged during a send, and hides all that Apprise ever logs."""
    remarks = getattr(_sending, "remarks", None)
    if remarks is None:
        return record.name != "apprise"
    text = record.getMessage()
    # Other debugging lines hold the message itself, whose words say nothing of the cause.
    if record.levelno >= logging.WARNING or "Exception" in text[:30]:
        remarks.append(text)
    return False


_sending = threading.local()
logging.getLogger("apprise").setLevel(logging.DEBUG)
for _name in ("apprise", "urllib3.connection", "urllib3.connectionpool"):
    logging.getLogger(_name).addFilter(_keep_from_log)


def check_address(url: str) -> CheckedAddress:
    """Sends nothing. A refusal never quotes the address."""
    url = url.strip()
    if len(url) > LONGEST_ADDRESS or not url.isprintable() or not (service := _service(url)):
        raise Refusal(_PROBLEMS["unusable"])
    options = _options(url)
    if any(map(_READS_A_FILE.fullmatch, options)):
        raise Refusal(N_("An address may not name a file or a template."))
    scheme = url.partition("://")[0].lower()
    is_public_ntfy = scheme.startswith("ntfy") and getattr(service, "mode", "") == "cloud"
    if scheme.startswith("ntfy") and not _is_sound_ntfy(url, service, is_public_ntfy):
        raise Refusal(N_("Write an ntfy address like ntfy://HOST/TOPIC?mode=private."))
    if scheme.startswith("http"):  # a service's own link, which Apprise recognises
        scheme = re.sub(r"\W", "", str(service.service_name).lower())
    server = ""
    if _NAMES_A_SERVER.fullmatch(scheme) and not is_public_ntfy:
        host = getattr(service, "smtp_host", None) or service.host
        server = f"{host}:{service.port}/" if service.port else f"{host}/"
    is_short = service.title_maxlen <= 0 and service.body_maxlen <= _LONGEST_SMS
    return CheckedAddress(url, f"{scheme}://{server}...", is_short)


def send(url: str, title: str, body: str, tone: str = "info") -> str | None:
    """Waits for the server. Gives None if it took the message, or else the problem's code."""
    from apprise import Apprise, NotifyFormat

    if not (service := _service(url)):
        return "unusable"
    if "cto" not in _options(url):
        service.socket_connect_timeout = _TIMEOUT_S
    if "rto" not in _options(url):
        service.socket_read_timeout = _TIMEOUT_S
    # Apprise escapes a body for HTML and Markdown, but not a title. The body says it all again.
    is_plain = service.resolve_format(NotifyFormat.TEXT) == NotifyFormat.TEXT
    has_title = service.title_maxlen > 0 and (is_plain or url.lower().startswith("mailto"))
    title = " ".join(title.split()) if has_title else ""
    _sending.remarks = remarks = list[str]()
    try:
        sender = Apprise(service, asset=service.asset)
        with sender.notify(body, title, tone, body_format=NotifyFormat.TEXT) as result:
            return None if result else _problem("\n".join(remarks))
    finally:
        del _sending.remarks


def describe_problem(problem: str, locale: Locale) -> str:
    cause, _, status = problem.partition(" ")
    sentence = locale.text(_PROBLEMS.get(cause, _PROBLEMS["failed"]))
    return f"{sentence} ({status})" if status else sentence


def _service(url: str) -> "NotifyBase | None":
    from apprise import Apprise, AppriseAsset

    # With no limit on the whole call, Apprise sends in the caller's thread, and not in a small
    # shared pool that a few dead servers would fill.
    asset = AppriseAsset(
        app_id="windpump",
        app_desc="windpump",
        app_url="",
        image_url_mask="",
        image_url_logo="",
        async_mode=False,
        interpret_emojis=False,
        service_timeout=0,
    )
    try:
        return Apprise.instantiate(url, asset)
    except Exception:  # each service parses its own addresses, and some raise what they like
        return None


def _options(url: str) -> dict[str, list[str]]:
    query = url.partition("?")[2].lower().replace(";", "&")
    return {key.strip(): values for key, values in parse_qs(query).items()}


def _is_sound_ntfy(url: str, service: "NotifyBase", is_public: bool) -> bool:
    """Apprise takes a mistyped private server for topics on the public one."""
    if not getattr(service, "topics", None):
        return False
    if not is_public or _options(url).get("mode") == ["cloud"]:
        return True
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.hostname == "ntfy.sh" or not parts.path.strip("/")


def _problem(remarks: str) -> str:
    cause = next((name for name, signs in _CAUSES.items() if re.search(signs, remarks)), "failed")
    status = _STATUS.search(remarks)
    return f"{cause} {status[1] or status[2]}" if status else cause
