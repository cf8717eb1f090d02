"""An alert in plain words, in a person's own language and units."""

from dataclasses import dataclass

from windpump.health import phrases
from windpump.health.alerts import NEARLY_ALL, Alert
from windpump.language import Locale

SMS_LETTERS = 160
SMS_LETTERS_UNICODE = 70
_GSM = frozenset(
    "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡"
    "ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_NAME_LETTERS = 20


@dataclass(frozen=True)
class Description:
    """Plain text, to be escaped by whatever shows it. A field with nothing to say is empty.

    `checks` pairs each possible cause, likeliest first, with the check that would confirm it.
    """

    title: str
    seen: str
    cause: str
    action: str
    urgency: str
    water_lost: str
    checks: tuple[tuple[str, str], ...] = ()


def describe(alert: Alert, locale: Locale) -> Description:
    checks = _checks(alert, locale)
    return Description(
        title=_title(alert, locale),
        seen=_seen(alert, locale),
        cause=_cause([name for name, _ in checks], locale),
        action=_action(alert, locale),
        urgency=locale.text(phrases.URGENCIES[alert.urgency] if alert.is_open else phrases.OVER),
        water_lost=_water_lost(alert, locale),
        checks=checks,
    )


def short_message(alert: Alert, pump_name: str, locale: Locale) -> str:
    """One SMS: 160 letters, or 70 in a script that needs Unicode. Advice is dropped, never cut."""
    name = " ".join(pump_name.split())[:_NAME_LETTERS]
    title = _title(alert, locale)
    advice = locale.text(phrases.KINDS[alert.kind].brief) if alert.kind in phrases.KINDS else ""
    if not alert.is_open:
        title, advice = locale.text("Over: {alert}", alert=title), ""
    # Direction marks and fixed spaces would cost more than half of an SMS.
    for text in (f"{name}: {title}. {advice}", f"{name}: {title}."):
        message = " ".join(text.translate(dict.fromkeys(range(0x2066, 0x206A))).split())
        if fits_sms(message):
            return message
    while not fits_sms(message):
        message = message[:-1]
    return message


def fits_sms(text: str) -> bool:
    if _GSM.issuperset(text):
        return len(text) <= SMS_LETTERS
    return len(text.encode("utf-16-le", "replace")) <= 2 * SMS_LETTERS_UNICODE


def _title(alert: Alert, locale: Locale) -> str:
    if alert.kind == "part-due" and alert.subject:
        return locale.text("Due for replacement: {part}", part=locale.text(alert.subject))
    words = phrases.KINDS.get(alert.kind)
    return locale.text(words.title) if words else alert.kind


def _seen(alert: Alert, locale: Locale) -> str:
    """The first of the kind's sentences for which the alert has the figures."""
    evidence, words = alert.evidence, phrases.KINDS.get(alert.kind)
    if evidence.get("blank"):
        return locale.text("The sensor has stopped giving readings.")
    if evidence.get("frozen"):
        return locale.text("The sensor gives the same reading again and again.")
    forms = {
        "wind": ("wind_m_s", locale.wind),
        "gust": ("gust_m_s", locale.wind),
        "safe_wind": ("safe_wind_m_s", locale.wind),
        "speed": ("rpm", locale.rpm),
        "peak": ("rpm_max", locale.rpm),
        "safe_speed": ("safe_rpm", locale.rpm),
        "flow": ("flow_l_min", locale.flow),
        "expected": ("expected_l_min", locale.flow),
        "loss": ("lost_share", locale.percent),
        "extra": ("extra_torque_share", locale.percent),
        "used": ("life_used", locale.percent),
        "due": ("due_s", locale.day),
        "heard": ("last_heard_s", locale.moment),
        "volts": ("volts", lambda volts: locale.number(volts, 1)),
    }
    values = {name: form(evidence[key]) for name, (key, form) in forms.items() if key in evidence}
    if evidence.get("rpm_max", 0.0) < evidence.get("safe_rpm", 0.0):
        values.pop("peak", None)
    if evidence.get("due_s", alert.opened_s + 1) <= alert.opened_s:
        values.pop("due", None)
    for sentence in words.seen if words else ():
        if all(name in values for name in forms if f"{{{name}}}" in sentence):
            return locale.text(sentence, **values)
    return ""


def _checks(alert: Alert, locale: Locale) -> tuple[tuple[str, str], ...]:
    known = phrases.CAUSES if _is_rope_pump(alert) else phrases.CAUSES | phrases.PISTON_CAUSES
    pairs = (known[cause] for cause in alert.causes if cause in known)
    return tuple((locale.text(name), locale.text(check)) for name, check in pairs)


def _cause(names: list[str], locale: Locale) -> str:
    if not names:
        return ""
    likeliest = locale.text("Most likely {cause}.", cause=names[0])
    if len(names) == 1:
        return likeliest
    others = locale.text("It could also be {causes}.", causes=locale.one_of(names[1:]))
    return f"{likeliest} {others}"


def _action(alert: Alert, locale: Locale) -> str:
    """Safety first, then what to do, then the checks that tell the two likeliest causes apart."""
    words = phrases.KINDS.get(alert.kind)
    if words is None or not alert.is_open:
        return ""
    sentences = [locale.text(words.action)]
    if alert.kind == "no-water" and _is_rope_pump(alert):
        sentences.insert(0, locale.text(phrases.RUNAWAY))
    if alert.kind == "rotor-stuck" and not _is_rope_pump(alert):
        sentences.append(locale.text(phrases.JAMMED_CRANK))
    return " ".join(sentences + [check for _, check in _checks(alert, locale)[:2]])


def _water_lost(alert: Alert, locale: Locale) -> str:
    litres, share = alert.evidence.get("lost_litres", 0.0), alert.evidence.get("lost_share", 0.0)
    sentences = []
    if alert.is_open and share > 0:
        if share >= NEARLY_ALL:
            sentences.append(locale.text("All or nearly all of the water is being lost."))
        else:
            lost = locale.percent(share)
            sentences.append(locale.text("About {share} of the water is being lost.", share=lost))
    if litres >= 1:
        volume = locale.volume(float(f"{litres:.2g}"))
        total = locale.text("About {volume} has been lost since the alert.", volume=volume)
        sentences.append(total)
    return " ".join(sentences)


def _is_rope_pump(alert: Alert) -> bool:
    return bool(alert.evidence.get("rope_pump", 1.0))
