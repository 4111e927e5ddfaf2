import pytest


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Привет мир", "cp1251"),
        ("今天下雨", "gb18030"),
        ("天爱", "gb18030"),  # Half of its bytes are valid UTF-8.
        ("こんにちは世界", "cp932"),
        ("庁噺表", "cp932"),
        ("Zażółć gęślą jaźń, był mały", "cp1250"),
    ],
)
def test_another_code_page_is_asked_about_and_then_read(read, refusal, text, encoding):
    content = f"a;b\n{text};1\n".encode(encoding)
    error = refusal(content)
    assert error.option == "encoding"
    assert encoding in dict(error.choices)
    assert read(content, encoding=encoding)[0] == [{"a": text, "b": "1"}]


@pytest.mark.parametrize("text", ["Größe", "“Été…” – 5 €", "não, ação", "¿Qué año?", "£5"])
def test_western_text_is_read_without_asking(read, text):
    rows, table = read(f"a;b\n{text};1\n".encode("cp1252"))
    assert rows == [{"a": text, "b": "1"}]
    assert "Windows-1252" in table.notes[0]


def test_a_western_letter_far_into_the_file_is_found(read):
    rows, _ = read(b"a,b\n" + (b"x" * 1000 + b",1\n") * 1200 + b"caf\xe9,2\n")
    assert rows[-1]["a"] == "café"


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(read):
    rows, table = read("a,b\nПривет,caf".encode() + b"\xe9\n")
    assert rows == [{"a": "Привет", "b": "café"}]
    assert "weren't valid UTF-8" in table.notes[0]


@pytest.mark.parametrize("content", [b"%PDF-1.7\na,b\n1,2", b"\x1f\x8b\x08", b"<html>\n<p>a,b"])
def test_other_kinds_of_file_are_refused(refusal, content):
    assert "Save it as CSV" in str(refusal(content, "data.csv"))
