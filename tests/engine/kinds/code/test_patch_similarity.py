import pytest

from tests.support.checks import Check

patch = Check("patch_similarity")
FIX = "--- a/x.py\n+++ b/x.py\n@@ -1,2 +1,2 @@\n import os\n-old\n+new\n"


@pytest.mark.parametrize(
    ("output", "score"),
    [
        (FIX, 1),
        ("- I renamed it:\n```diff\n@@ -7 +7 @@\n-old\n+ new\n```", 1),
        (FIX.replace("+new", "+other"), 0.5),
        (FIX.replace("-old\n+new", "-new\n+old"), 0),
        ("I can't fix this.", 0),
    ],
)
def test_only_the_changes_count(output, score):
    assert patch(output, FIX).score == score


def test_a_patch_may_itself_hold_a_fence():
    readme = "--- a/README\n+++ b/README\n@@ -1,3 +1,3 @@\n ```\n-old\n+new\n ```\n+more\n"
    assert patch(readme, "-old\n+new\n+more").score == 1


def test_an_expected_answer_that_is_no_patch_is_an_error():
    assert patch(FIX, "rename it").error_kind == "bad_data"
