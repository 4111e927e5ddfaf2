import pytest

from graderstudio.engine.problems import DefinitionError
from graderstudio.graders.models import Grader
from graderstudio.graders.services import EditConflictError, adopt_definition, save_version
from tests.support.making import CONTAINS, make_grader

pytestmark = pytest.mark.django_db

EXACT = CONTAINS | {"operation": "eq"}


def unnamed(definition):
    return {key: value for key, value in definition.items() if key != "name"}


def test_every_change_is_a_version_and_unknown_keys_are_kept():
    grader = make_grader()
    changed = EXACT | {"name": "exact", "team": "billing"}
    assert save_version(grader=grader, definition=CONTAINS, author=None).number == 1
    assert save_version(grader=grader, definition=changed, author=None).number == 2
    assert [version.definition for version in grader.versions.all()] == [changed, CONTAINS]
    assert Grader.objects.get().name == "exact"


def test_an_invalid_definition_leaves_nothing_behind():
    with pytest.raises(DefinitionError):
        make_grader({"type": "string_check"})
    assert not Grader.objects.exists()


def test_a_save_from_an_outdated_draft_is_refused():
    grader = make_grader()
    save_version(grader=grader, definition=EXACT, author=None, based_on=1)
    with pytest.raises(EditConflictError):
        save_version(
            grader=grader, definition=CONTAINS | {"operation": "ne"}, author=None, based_on=1
        )


def test_a_file_continues_its_own_history():
    first = adopt_definition(definition=CONTAINS)
    second = adopt_definition(definition=EXACT)
    assert second.grader == first.grader
    assert second.number == 2
    assert adopt_definition(definition=CONTAINS) == first


def test_definitions_without_a_name_are_not_taken_for_versions_of_one_grader():
    first = unnamed(CONTAINS)
    second = unnamed(EXACT)
    version = adopt_definition(definition=first)
    assert adopt_definition(definition=second).grader != version.grader
    assert adopt_definition(definition=first) == version


def test_a_file_never_changes_a_grader_that_a_person_wrote(person):
    theirs = make_grader(author=person("editor"))
    assert adopt_definition(definition=EXACT).grader != theirs
