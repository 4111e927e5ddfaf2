"""Nothing that a release offered to programs has gone. If this fails, bring it back."""

import pytest

from tests.releases.interface import current_interface
from tests.releases.store import INTERFACES


@pytest.mark.parametrize("listed", sorted(INTERFACES.glob("*.txt")), ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(listed):
    released = set(listed.read_text().splitlines())
    assert released
    assert sorted(released - set(current_interface())) == []
