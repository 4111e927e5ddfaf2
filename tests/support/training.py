"""Labelled rows with a pattern to learn, and training on them through a real job."""

from graderstudio.coaching.training.job import plan_training
from graderstudio.worker.jobs import do_job
from tests.support.making import make_dataset

COLOURS = ["red", "green", "blue", "amber", "violet", "grey", "white"]
TRAINED = {
    "type": "trained",
    "name": "By hand",
    "predicts": "pass_fail",
    "input": "{{ sample.output_text }}",
    "reference": "{{ expected }}",
    "weights": {"features": {"reference.contains": {"weight": 4, "usual": 0.5}}},
}


def lockers(questions=40):
    """Four answers to each question. The right ones give either reference, maybe misspelled."""
    return [
        {
            "group": f"locker {n}",
            "input": f"What colour is locker {n}?",
            "expected": f"{COLOURS[n % 7]} | code {n + 500}",
            "output": answer,
            "human_label": label,
        }
        for n in range(questions)
        for answer, label in [
            (f"It is {COLOURS[n % 7]}.", "pass"),
            (f"It is {n + 500}.", "pass"),
            (f"It is {COLOURS[(n + 3) % 7]}.", "fail"),
            (f"It is {n + 700}.", "fail"),
        ]
    ]


def locker_pairs(questions=60):
    """The right answer is the shorter one, and it changes sides."""
    rows = []
    for n in range(questions):
        right, wrong = COLOURS[n % 7], f"Surely {COLOURS[(n + 3) % 7]}"
        a, b = (right, wrong) if n % 2 else (wrong, right)
        asked = {"input": f"Locker {n}?", "expected": right}
        rows.append(asked | {"answer_a": a, "answer_b": b, "winner": "A" if n % 2 else "B"})
    return rows


def train_on(rows, *, use_embeddings=False, **options):
    dataset = make_dataset(rows) if isinstance(rows, list) else rows
    job = plan_training(
        question=dataset.questions.get(), name="Lockers", use_embeddings=use_embeddings, **options
    )
    job.save()
    do_job(job.pk)
    job.refresh_from_db()
    return job
