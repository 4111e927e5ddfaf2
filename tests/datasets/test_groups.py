import pytest

from graderstudio.analysis.splits import key_of
from graderstudio.datasets import groups, services
from graderstudio.datasets.models import PackedColumn
from tests.support.making import make_dataset

pytestmark = pytest.mark.django_db

TOPICS = ["refunds", " refunds ", None, 7, ["a"], ""]
NAMES = ["refunds", "refunds", "", "7", '["a"]', ""]


@pytest.fixture
def dataset(monkeypatch):
    monkeypatch.setattr(groups, "MIN_ROWS_TO_PACK", 300)
    rows = [
        {"topic": TOPICS[n % 6], "fits": n % 256, "many": n % 257, "long": "x" * 201, "group": n}
        for n in range(300)
    ]
    del rows[5]["topic"]
    return make_dataset(rows, roles={"group": "group"})


def test_an_import_packs_the_group_column_and_those_with_few_short_values(dataset):
    assert {each.column for each in PackedColumn.objects.all()} == {"topic", "fits", "group"}
    assert groups.column_keys(dataset, "topic").tolist() == [key_of(name) for name in NAMES] * 50
    assert groups.column_keys(dataset, "fits")[255] == key_of("255")
    assert groups.column_keys(dataset, "many")[256] == key_of("256")


def test_a_packed_column_follows_an_edit(dataset):
    services.edit_row(row=dataset.rows_at().first(), data={"topic": "billing"})
    dataset.refresh_from_db()
    keys = groups.column_keys(dataset, "topic")
    assert keys[:2].tolist() == [key_of("billing"), key_of("refunds")]
