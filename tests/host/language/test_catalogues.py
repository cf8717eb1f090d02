"""After changing a text, run tests/support/catalogues.py and fill in the empty translations."""

from string import Formatter

import pytest

from support.catalogues import TRANSLATED, forms_of, read_catalogue, source_texts
from windpump.health.alerts import KINDS, Alert
from windpump.health.wording import fits_sms, short_message
from windpump.language import Locale


@pytest.fixture(scope="module")
def texts():
    return source_texts()


def placeholders(text):
    return {parts[1:] for parts in Formatter().parse(text) if parts[1] is not None}


def test_texts_are_found_in_code_templates_and_machine_files(texts):
    assert {"No water", "rpm", "Water today", "QR code", "crank pin"} <= texts.keys()


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_is_translated_with_the_same_placeholders(texts, language):
    catalogue, faults = read_catalogue(language), []
    for msgid in texts:
        message, is_plural = catalogue.get(msgid), isinstance(msgid, tuple)
        forms = forms_of(message.string) if message and not message.fuzzy else ("",)
        # "Two days" is one word in Arabic and Hebrew, so a plural form may leave out its count.
        spare = placeholders("{count}" if is_plural else "")
        wanted = placeholders(forms_of(msgid)[-1]) - spare
        complete = len(forms) == (catalogue.num_plurals if is_plural else 1)
        if not (complete and all(form and placeholders(form) - spare == wanted for form in forms)):
            faults.append(msgid)
    assert faults == []


def test_plural_rules_are_each_languages_own():
    days = [Locale("ar").duration(count * 86400) for count in (2, 5, 11)]
    assert days == ["يومين", "5 أيام", "11 يومًا"]
    assert Locale("he").duration(7200) == "שעתיים"
    assert Locale("es").duration(3 * 86400) == "3 días"


@pytest.mark.parametrize("language", TRANSLATED)
def test_an_alert_of_every_kind_is_one_sms_in_the_language(language):
    for kind in KINDS:
        message = short_message(Alert(kind, 0), "North", Locale(language))
        assert fits_sms(message) and message != short_message(Alert(kind, 0), "North", Locale())
