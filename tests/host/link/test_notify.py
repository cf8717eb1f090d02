"""The real Apprise, against local servers only."""

import html

import pytest
from apprise.plugins.telegram import NotifyTelegram

from support.recipients import SECRET, HttpRecipient, MailRecipient, unused_port
from windpump.language import Locale, Refusal
from windpump.link.notify import check_address, describe_problem, send

NAME = "<b>A&B</b> *x* [y](z) :smile: \\n =?utf-8?q?hi?= بئر"


@pytest.fixture
def server():
    with HttpRecipient() as recipient:
        yield recipient


def test_a_name_arrives_unchanged_by_webhook_ntfy_and_sms(server):
    assert [send(url, NAME, NAME) for url in (server.webhook, server.ntfy, server.sms)] == [
        None
    ] * 3
    assert server.bodies == [NAME] * 3
    assert [each.title for each in server.received] == [NAME, NAME, ""]


def test_a_name_stays_text_in_mail_and_its_headers():
    with MailRecipient() as mailbox:
        assert send(mailbox.mail, f"{NAME}\r\nBcc: other@example.org", NAME) is None
        assert send(mailbox.mail + "&format=html", NAME, NAME) is None
    plain, rich = mailbox.received
    assert plain.title == f"{NAME} Bcc: other@example.org"
    assert (plain.raw["Bcc"], plain.body.strip()) == (None, NAME)
    assert rich.raw.get_body().get_content_type() == "text/html"
    assert "<b>" not in rich.body
    assert html.unescape(rich.body).replace("\xa0", " ").strip() == NAME


def test_a_name_stays_text_in_telegram(server, monkeypatch):
    monkeypatch.setattr(NotifyTelegram, "notify_url", f"http://127.0.0.1:{server.port}/bot")
    assert send(f"tgram://123456789:{SECRET}/42", NAME, f"{NAME}\nSecond line") is None
    [message] = server.received
    assert message.raw["parse_mode"] == "HTML"
    assert "<" not in message.body
    assert html.unescape(message.body).splitlines() == [NAME, "Second line"]


@pytest.mark.parametrize(
    ("status", "words"),
    [(401, "password or token"), (404, "recipient"), (429, "busy"), (500, "did not take")],
)
def test_a_refusal_gives_its_cause_whatever_the_message_says(server, status, words):
    server.status = status
    told = describe_problem(send(server.webhook, "", "SSL timed out"), Locale())
    assert words in told
    assert told.endswith(f"({status})")


def test_dead_slow_and_insecure_servers_are_told_apart(server, caplog):
    caplog.set_level("DEBUG")
    assert send(f"json://127.0.0.1:{unused_port()}/{SECRET}", "", "Test") == "refused"
    assert SECRET not in caplog.text
    with MailRecipient() as mailbox:
        assert send(mailbox.mail.replace("insecure", "starttls"), "", "Test") == "tls"
        mailbox.refusal = "550 No such user"
        assert send(mailbox.mail, "", "Test") == "recipient 550"
    server.answering.clear()
    assert send(server.webhook + "?rto=0.05", "", "Test") == "timeout"


@pytest.mark.parametrize(
    ("url", "masked", "is_short"),
    [
        (f"tgram://123456789:{SECRET}/42", "tgram://...", False),
        (f"twilio://AC{'a' * 32}:{'b' * 32}@15555550100/15555550101", "twilio://...", True),
        (f"ntfy://{SECRET}", "ntfy://...", False),
        (
            f"jsons://user:{SECRET}@example.org/{SECRET}?k={SECRET}",
            "jsons://example.org/...",
            False,
        ),
        (f"https://discord.com/api/webhooks/1234/{SECRET}", "discord://...", False),
    ],
)
def test_an_address_is_masked(url, masked, is_short):
    checked = check_address(url)
    assert (checked.masked, checked.is_short) == (masked, is_short)
    assert SECRET not in repr(checked)


@pytest.mark.parametrize(
    "url",
    [
        "",
        SECRET,
        f"nothing://{SECRET}",
        f"tgram://{SECRET}",
        f"json://127.0.0.1/{SECRET}\njson://127.0.0.1/b",
        f"json://127.0.0.1/{SECRET * 200}",
        "ntfy://127.0.0.1:8080",
        f"ntfy://my!server/{SECRET}",
        f"tgram://123456789:{SECRET}/42?template=notes.txt",
    ],
)
def test_an_unusable_address_is_refused_without_being_quoted(url):
    with pytest.raises(Refusal) as refusal:
        check_address(url)
    assert SECRET not in str(refusal.value)
