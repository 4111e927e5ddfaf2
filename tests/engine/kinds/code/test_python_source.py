import pytest

from tests.support.checks import Check

python = Check("python_source")


@pytest.mark.parametrize(
    ("output", "score"),
    [
        ("größe = 1", 1),
        ("Run:\n```sh\npip install x\n```\nThen:\r\n```python\r\nimport x\r\n```", 1),
        ("1. Do this:\n   ```\n   x = 1\n   ```", 1),
        ("```python\nx = 1\n```\n```python\nx = (\n```", 0),
        ("```python\ndef cut_off(", 0),
        ("~~~python\nx = 1\n~~~", 1),
        ("```python\nx = 1\n````\nThat is all.", 1),
        ('def f():\n    """\n    ```\n    >>> f()\n    ```\n    """', 1),
        ("", 0),
        ("Sorry", 0),
        ("x = '\0'", 0),
        pytest.param("-" * 50_000 + "1", 0, id="deep"),
    ],
)
def test_syntax(output, score):
    assert python(output).score == score


@pytest.mark.parametrize("check", ["syntax", "style"])
def test_the_code_is_never_run(check, tmp_path):
    assert python(f"open({str(tmp_path / 'ran')!r}, 'w')", check=check).error is None
    assert not list(tmp_path.iterdir())


def test_style_is_the_share_of_clean_lines():
    result = python("a = 1\nb=2\nmyName = 3\nLIMIT = 4", check="style")
    assert result.score == 0.5
    assert "Line 2: missing whitespace around operator. Line 3: “myName”" in result.reason


def test_style_options_and_names():
    assert python("name = 'long enough'", check="style", max_line_length=10).score == 0
    assert python("class my_cart:\n    pass", check="style").score == 0.5
    assert python("class _Cart:\n    pass", check="style").score == 1


def test_too_much_code_is_an_error():
    assert python("x = 1\n" * 20_000).error_kind == "bad_data"
