import numpy as np
import pytest

from graderstudio.common.errors import RefusedError
from graderstudio.datasets import services
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.arrays import load_label_arrays, read_label_arrays
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.labels.importing import import_labels
from graderstudio.datasets.labels.labelling import give_label, settle_label, undo_label
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.labels.raters import disputed_rows, rater_alpha, rater_pairs
from tests.support.making import make_dataset

pytestmark = pytest.mark.django_db


@pytest.fixture
def question():
    votes = ["yyy", "yyn", "nnn", "yn ", "   "]
    dataset = make_dataset(
        [
            dict(zip("abc", row, strict=True))
            for row in ([{"y": "yes", "n": "no", " ": ""}[v] for v in row] for row in votes)
        ]
    )
    return import_labels(dataset=dataset, name="Correct?", columns=["a", "b", "c"])


def standing(question):
    return [load_consensus(question).of(position) for position in range(5)]


def test_the_majority_of_raters_wins_and_a_tie_stays_unlabelled(question):
    assert standing(question) == [1, 1, 0, None, None]
    consensus = load_consensus(question)
    assert disputed_rows(consensus.labels).tolist() == [1, 3]
    assert [
        (pair.first, pair.second, pair.agreement.confusion.n) for pair in rater_pairs(consensus)
    ] == [("a", "b", 4), ("a", "c", 3), ("b", "c", 3)]
    assert rater_alpha(consensus).value == pytest.approx(1 / 3)


def test_a_settled_label_outranks_the_raters_but_not_the_fair_sample(question, person):
    undo = settle_label(question=question, position=0, user=person("reviewer"), value=0)
    assert (standing(question)[0], load_consensus(question).fair_sample.of(0)) == (0, 1)
    undo_label(question=question, undo=undo)
    assert standing(question)[0] == 1


def test_undo_brings_back_the_label_that_was_replaced(question, person):
    label = {"question": question, "position": 4, "user": person("reviewer")}
    give_label(**label, value=1, origin="random", note="Fine")
    undo = give_label(**label, value=0, origin="picked")
    assert load_consensus(question).fair_sample.of(4) == 0
    undo_label(question=question, undo=undo)
    assert question.labels.values_list("value", "note").get(position=4) == (1, "Fine")


@pytest.mark.parametrize(("position", "value"), [(5, 1), (0, 0.5)])
def test_a_label_must_fit_the_question(question, person, position, value):
    with pytest.raises(RefusedError):
        give_label(
            question=question,
            position=position,
            user=person("reviewer"),
            value=value,
            origin="random",
        )


def test_the_held_out_split_keeps_groups_together_and_survives_new_rows():
    rows = [{"question_id": str(n // 4), "output": str(n)} for n in range(400)]
    dataset = make_dataset(rows)
    held = held_out_rows(dataset)
    assert 0.15 < held.mean() < 0.35
    assert np.array_equal(held.reshape(-1, 4).all(axis=1), held[::4])

    services.add_row(dataset=dataset, data=rows[int(held.argmax())])
    dataset.refresh_from_db()
    assert held_out_rows(dataset).tolist() == [*held.tolist(), True]


def entries(given):
    raters = given.rater_names[given.raters].tolist()
    return given.rater_names.tolist(), sorted(
        zip(given.positions, raters, given.values, given.is_picked, strict=True)
    )


def test_the_packed_labels_follow_each_change_without_being_rebuilt(
    question, person, django_assert_num_queries
):
    def check():
        with django_assert_num_queries(2):
            packed = load_label_arrays(question)
        assert entries(packed) == entries(read_label_arrays(question.labels.all()))

    check()
    undos = []
    for name, position in [("Zoe", 4), ("Abe", 0), ("Zoe", 0), ("Abe", 0)]:
        user = person("editor", name)
        label = {"position": position, "user": user, "value": len(undos) % 2}
        undos.append(give_label(question=question, origin="random", **label))
        check()
    undos.append(settle_label(question=question, **label))
    check()
    for undo in reversed(undos):
        undo_label(question=question, undo=undo)
        check()
    services.edit_row(row=question.dataset.rows_at().first(), data={"a": "no", "b": "", "c": ""})
    check()
    assert standing(question)[0] == 0


def test_peoples_labels_take_over_from_a_models_once_there_are_enough(person):
    dataset = make_dataset([{"output": "x", "label": "pass"}] * 40)
    dataset.questions.update(is_model_labelled=True)
    by_model, own = dataset.questions.get(), dataset.questions.create(name="?", kind="pass_fail")
    for position in range(30):
        assert main_question(dataset) == by_model
        give_label(question=own, position=position, user=person("editor"), value=0, origin="random")
    assert (main_question(dataset), main_question(dataset, by_model.pk)) == (own, by_model)


def test_the_packed_labels_are_right_after_an_import_that_was_cut_short(question, monkeypatch):
    def lost(*arguments):
        raise ConnectionError

    question = import_labels(dataset=question.dataset, name="Again?", columns=["a"])
    monkeypatch.setattr("graderstudio.datasets.labels.importing.insert_many", lost)
    with pytest.raises(ConnectionError):
        import_labels(dataset=question.dataset, name="Again?", columns=["a", "b"], origin="picked")
    assert entries(load_label_arrays(question)) == entries(read_label_arrays(question.labels.all()))
