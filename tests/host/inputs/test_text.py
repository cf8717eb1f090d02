import pytest

from windpump.errors import InputError
from windpump.inputs.text import decode_text, read_text, shown

TEXT = 'name = "Peña"\nangle = "20°"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_gives_the_same_text_however_it_was_saved(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding), "a") == TEXT


def test_a_western_file_may_end_in_an_accent():
    assert decode_text("# café".encode("cp1252"), "a") == "# café"


@pytest.mark.parametrize(
    "name",
    [
        "колодец".encode("cp1251"),
        *(name.encode("gbk") for name in ("北井", "一号水泵", "井")),
        *(name.encode("cp949") for name in ("우물", "북쪽 펌프", "샘")),
        "井戸ポンプ".encode("cp932"),
        "río".encode() + b" \xeb",
    ],
)
def test_another_alphabet_in_a_code_page_is_not_guessed(name):
    with pytest.raises(InputError, match=r"a:2: .* UTF-8"):
        decode_text(b'a = 1\nname = "' + name + b'"', "a")


@pytest.mark.parametrize("text", ["«Été», ação, Größe, ¿Él?", "20 °C ±2°, 5 m³, ½ Ø32, nº 2, 3 µm"])
def test_western_accents_and_symbols_are_read(text):
    assert decode_text(text.encode("cp1252"), "a") == text


def test_binary_data_is_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode_text(b"PK\x03\x04\x14\0\0\0 and so on", "a")


def test_reading_stops_at_the_limit(tmp_path):
    (path := tmp_path / "a").write_text("12345")
    assert read_text(path, 5) == "12345"
    with pytest.raises(InputError, match="limit of 4 bytes"):
        read_text(path, 4)


@pytest.mark.parametrize("name", ["absent", "."])
def test_what_cannot_be_opened_gets_a_message(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / name, 5)


def test_quoted_text_cannot_steer_a_terminal():
    assert shown("a\x1b[2J\n") == "a\\x1b[2J\\n"
    assert shown("x" * 100, limit=3) == "xxx..."
