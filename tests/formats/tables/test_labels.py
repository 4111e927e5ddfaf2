import pytest

from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.labels import LabelKind, detect_label_kind, parse_label


@pytest.mark.parametrize(
    ("values", "kind", "labels"),
    [
        (["Pass", " yes", "TRUE", 1, "correct", True, "✔️"], LabelKind.PASS_FAIL, [1] * 7),
        (["FAIL", "No.", False, "0.0", "incorrect"], LabelKind.PASS_FAIL, [0] * 5),
        (["0", "1", "", None, "N/A"], LabelKind.PASS_FAIL, [0, 1, None, None, None]),
        (["4,5", 3, "-1", "４", " "], LabelKind.SCALE, [4.5, 3, -1, 4, None]),
        (["1", "2"], LabelKind.SCALE, [1, 2]),
        (["1", 2, "Tie"], LabelKind.PAIR, [1, 0, 0.5]),
        (["A", "b", "model_a"], LabelKind.PAIR, [1, 0, 1]),
    ],
)
def test_labels_are_understood_as_typed(values, kind, labels):
    assert detect_label_kind(iter(values)) == kind
    assert [parse_label(value, kind) for value in values] == labels


def test_only_the_values_that_do_not_fit_are_named():
    with pytest.raises(FileError, match=r"understood: “Maybe”, “3”\."):
        detect_label_kind(["pass", "fail", "yes", "Maybe", "3"])


@pytest.mark.parametrize(
    ("value", "kind"),
    [("2", "pass_fail"), ("pass", "scale"), ("1,000", "scale"), ("1e999", "scale"), ("0", "pair")],
)
def test_a_label_of_another_kind_is_refused(value, kind):
    with pytest.raises(FileError, match=f"“{value}”"):
        parse_label(value, LabelKind(kind))
