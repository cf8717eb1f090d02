"""The words of every message: in full for mail and chat, and the size of one SMS for farmers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from windpump.health.alerts import Alert, Urgency
from windpump.health.wording import describe, fits_sms, short_message
from windpump.language import N_, Locale
from windpump.maintenance.forecasts import StormWarning
from windpump.service.delivery.briefing import Change, News
from windpump.store.messages import Message
from windpump.store.pumps import Pump

# Telegram takes 4,096 characters.
_MOST_DESCRIBED, _MOST_LINES, _MOST_NAMES, _LONGEST_BODY = 3, 15, 8, 3500
_SHORT_NAME = 20
_HEADINGS = {
    Change.NEW_CAUSE: N_("Update: {text}"),
    Change.REMINDER: N_("Reminder: {text}"),
}
_UNSEEN = dict.fromkeys([0x200E, 0x200F, *range(0x2066, 0x206A)])


@dataclass(frozen=True)
class PumpDay:
    """The last 24 hours. `litres` is None if nothing was measured."""

    pump: Pump
    litres: float | None
    open_alerts: Sequence[Alert]
    ended_alerts: Sequence[Alert]


def full_news(
    news: Sequence[News], pumps: Mapping[int, Pump], locale: Locale, base_url: str
) -> Message:
    """One message for all of it. `news` is in order, the most pressing first."""
    stories = _stories(news)
    parts = [
        _described(story, pumps, locale)
        if at < _MOST_DESCRIBED
        else _headline(story, pumps, locale)
        for at, story in enumerate(stories)
    ]
    body = "\n\n".join(_fitted(parts, locale))
    if lasting := {each.fault.pump_number for each in news if each.change is not Change.OVER}:
        page = f"pumps/{pumps[min(lasting)].id}" if len(lasting) == 1 else "alerts"
        link = locale.text("Acknowledge to stop reminders: {url}", url=f"{base_url}/{page}")
        body += f"\n\n{link}"
    return _about(news, _headline(stories[0], pumps, locale), body)


def short_news(news: Sequence[News], pumps: Mapping[int, Pump], locale: Locale) -> list[Message]:
    """Each is one SMS. A pump's lesser faults are only counted, as "(+1)"."""
    of_pump = defaultdict(list)
    for each in news:
        of_pump[each.fault.pump_number, each.change is Change.OVER].append(each)
    found = []
    for story in _stories([items[0] for items in of_pump.values()]):
        lead, is_over = story[0], story[0].change is Change.OVER
        if len(story) == 1:
            text = short_message(lead.fault.alert, pumps[lead.fault.pump_number].name, locale)
        else:
            text = _short_for_many(story, pumps, locale)
        covered = [item for each in story for item in of_pump[each.fault.pump_number, is_over]]
        if len(covered) > len(story):
            text = _sms(f"{text} (+{len(covered) - len(story)})", text)
        if lead.change in _HEADINGS:
            text = _sms(locale.text(_HEADINGS[lead.change], text=text), text)
        found.append(_about(covered, _headline(story, pumps, locale), text))
    return found


def storm_warning(warnings: Sequence[StormWarning], locale: Locale, is_short: bool) -> Message:
    """`warnings` are in order, the soonest first."""
    names = [warning.pump.name for warning in warnings]
    title = locale.text("Storm forecast: {pumps}", pumps=_names(names, locale, most=3))
    if not is_short:
        lines = _fitted([warning.message(locale) for warning in warnings], locale)
        return Message(title, "\n".join(lines), "warning")
    time = locale.moment(warnings[0].storm.from_s)
    advice = locale.text("Storm from {time}. Secure the rotor.", time=time)
    who = names[0][:_SHORT_NAME] if len(names) == 1 else _counted(len(names), locale)
    credit = "(Open-Meteo.com)"
    return Message(title, _sms(f"{who}: {advice} {credit}", f"{who}: {advice}", advice), "warning")


def summary(days: Sequence[PumpDay], locale: Locale, is_short: bool) -> Message:
    """`days` are in order, the pump in most trouble first."""
    title = locale.text("The last 24 hours")
    measured = [day.litres for day in days if day.litres is not None]
    who = days[0].pump.name[:_SHORT_NAME] if len(days) == 1 else _counted(len(days), locale)
    water = _water(sum(measured) if measured else None, locale)
    count = locale.number(sum(len(day.open_alerts) for day in days))
    alerts = locale.text("Open alerts: {count}.", count=count)
    total = f"{who}: {water} {alerts}"
    if is_short:
        return Message(title, _sms(total, f"{water} {alerts}"))
    lines = _fitted([_day_line(day, locale) for day in days], locale)
    return Message(title, "\n".join([total, "", *lines] if len(days) > 1 else lines))


def broker_lost(since_s: float, locale: Locale, is_short: bool) -> Message:
    title = locale.text("The host has lost its broker. No pump can be heard.")
    more = locale.text(
        "The last message came at {time}. Check the broker and the network. "
        "The monitors keep their records until then.",
        time=locale.moment(since_s),
    )
    return Message(title, _sms(title) if is_short else f"{title}\n{more}", "failure")


def broker_back(locale: Locale) -> Message:
    title = locale.text("The host hears the pumps again.")
    return Message(title, title, "success")


def _stories(news: Sequence[News]) -> list[list[News]]:
    """The same thing happening to several pumps is told once."""
    stories = defaultdict(list)
    for each in news:
        alert = each.fault.alert
        stories[each.change, alert.kind, alert.subject, each.fault.is_withdrawn].append(each)
    return list(stories.values())


def _about(news: Sequence[News], title: str, body: str) -> Message:
    lasting = [each for each in news if each.change is not Change.OVER]
    urgent = [each for each in lasting if each.fault.alert.urgency is Urgency.URGENT]
    return Message(
        title,
        body,
        tone="failure" if urgent else "warning" if lasting else "success",
        topics=tuple(each.fault.topic for each in lasting),
        wakes=any(each.change is Change.NEW for each in urgent),
    )


def _title(news: News, locale: Locale) -> str:
    title = describe(news.fault.alert, locale).title
    return locale.text("Over: {alert}", alert=title) if news.change is Change.OVER else title


def _headline(story: Sequence[News], pumps: Mapping[int, Pump], locale: Locale) -> str:
    lead = story[0]
    who = pumps[lead.fault.pump_number].name if len(story) == 1 else _counted(len(story), locale)
    text = f"{who}: {_title(lead, locale)}"
    return locale.text(_HEADINGS[lead.change], text=text) if lead.change in _HEADINGS else text


def _described(story: Sequence[News], pumps: Mapping[int, Pump], locale: Locale) -> str:
    fault, lines = story[0].fault, [_headline(story, pumps, locale)]
    alert, words = fault.alert, describe(fault.alert, locale)
    if len(story) > 1:
        lines.append(_names([pumps[each.fault.pump_number].name for each in story], locale))
    if fault.is_withdrawn:
        lines.append(locale.text("Records that came late show that there was no such fault."))
    elif len(story) == 1 and alert.closed_s is not None:
        times = {"start": locale.moment(alert.opened_s), "end": locale.moment(alert.closed_s)}
        lines += [locale.text("From {start} to {end}.", **times), words.water_lost]
    elif len(story) == 1:
        since = locale.text("Since {time}.", time=locale.moment(alert.opened_s))
        lines += [f"{since} {words.seen}", words.cause, words.action, words.water_lost]
        lines.append(words.urgency)
    elif alert.is_open:
        if alert.kind == "offline":
            lines.append(locale.text("When several fall silent, check the network they share."))
        lines += [describe(replace(alert, causes=()), locale).action, words.urgency]
    return "\n".join(line.strip() for line in lines if line)


def _short_for_many(story: Sequence[News], pumps: Mapping[int, Pump], locale: Locale) -> str:
    """Advice matters more than names, which are given if both fit."""
    alert, counted = story[0].fault.alert, _counted(len(story), locale)
    text = short_message(alert, counted, locale)
    names = ", ".join(pumps[each.fault.pump_number].name for each in story)
    return _sms(f"{names}:{text.partition(':')[2]}", text)


def _day_line(day: PumpDay, locale: Locale) -> str:
    sentences = [_water(day.litres, locale)]
    sentences += [f"{describe(alert, locale).title}." for alert in day.open_alerts]
    ended = dict.fromkeys(describe(alert, locale).title for alert in day.ended_alerts)
    sentences += [locale.text("Over: {alert}", alert=title) + "." for title in ended]
    return f"{day.pump.name}: {' '.join(sentences)}"


def _water(litres: float | None, locale: Locale) -> str:
    if litres is None:
        return locale.text("No records in 24 hours.")
    return locale.text("{volume} in 24 hours.", volume=locale.volume(litres))


def _counted(pumps: int, locale: Locale) -> str:
    return locale.plural("{count} pump", "{count} pumps", pumps)


def _names(names: Sequence[str], locale: Locale, most: int = _MOST_NAMES) -> str:
    rest = [locale.text("{count} more", count=len(names) - most)] if len(names) > most else []
    return locale.all_of([*sorted(names)[:most], *rest])


def _fitted(parts: Sequence[str], locale: Locale) -> list[str]:
    kept = list(parts[:_MOST_LINES])
    while len(kept) > 1 and sum(map(len, kept)) > _LONGEST_BODY:
        kept.pop()
    left = len(parts) - len(kept)
    return [*kept, locale.text("{count} more", count=left)] if left else kept


def _sms(*choices: str) -> str:
    """The first that fits, or else the last, cut."""
    plain = [" ".join(text.translate(_UNSEEN).split()) for text in choices]
    text = next(filter(fits_sms, plain), plain[-1])
    while not fits_sms(text):
        text = text[:-1]
    return text
