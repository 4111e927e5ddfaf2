from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.datasets.labels.labelling import give_label, settle_label
from graderstudio.team.activity import recent_events
from tests.support.making import make_dataset


def test_labelling_counts_each_row_once_and_keeps_namesakes_apart(person):
    question = make_dataset().questions.get()
    first = person("reviewer", "Sam")
    second = User.objects.create(email="other@example.com", name="Sam", role="reviewer")
    for user, position in [(first, 0), (second, 1), (second, 2)]:
        give_label(question=question, position=position, user=user, value=1, origin="picked")
    settle_label(question=question, position=0, user=first, value=0)
    events = recent_events(10, timezone.now())
    assert [event.did for event in events if event.who == "Sam"] == [
        "labelled 1 row of",
        "labelled 2 rows of",
    ]
