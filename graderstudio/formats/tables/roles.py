"""Guessing what each column is for from its name."""

import re
from collections.abc import Sequence
from itertools import product

from graderstudio.formats.tables.label_columns import exported_label_columns, find_label_columns

ROLES = ("input", "output", "reference", "context", "label", "id", "group")


def _phrases(firsts: str, lasts: str) -> str:
    return " ".join(map("_".join, product(firsts.split(), lasts.split())))


_ANSWERS = "output answer response reply"
_ASKED = _phrases("user users customer customers client", "question message query request enquiry")
_BY_MODEL = _phrases("model models", _ANSWERS)
_BY_OTHERS = _phrases("generated ai llm bot bots chatbot assistant agent agents draft", _ANSWERS)
_WANTED = _phrases("expected reference ideal correct right gold approved", f"{_ANSWERS} summary")
_JUDGED = _phrases("qa reviewer team our my", "label verdict score rating grade")

# Best first. `answer` is in two lists: the output takes it only if it finds nothing better.
_NAMES = {
    "input": f"""input question prompt instruction query user_input {_ASKED} input_text problem
        task request message messages""",
    "output": f"""sample.output_text output output_text {_BY_MODEL} actual_output actual response
        reply completion prediction {_BY_OTHERS} generated generation assistant candidate summary
        translation output_a response_a answer_a answer""",
    "reference": f"""reference expected {_WANTED} ideal ground_truth references target solution
        answer answers""",
    "context": """context contexts retrieved_context retrieved_contexts retrieval_context source
        source_text document documents passage article background policy""",
    "label": f"""human_label label human_verdict human_score human_rating human_grade human
        gold_label {_JUDGED} verdict pass_fail passed is_correct correct winner preference
        preferred rating grade""",
    "id": "id row_id example_id item_id sample_id case_id test_id ticket_id uuid uid",
    "group": "group group_id question_id doc_id document_id prompt_id conversation_id thread_id",
}
_NUMBER = re.compile(r"(?:#|(?<=[\s_-])(?:no\.?|nr\.?|number))\s*$")


def guess_roles(columns: Sequence[str]) -> dict[str, str]:
    """Return the column for each role that a name suggests. No column gets two roles."""
    added = exported_label_columns(columns)
    free = {_key(column): column for column in reversed(columns) if column not in added}
    roles = {}
    for role in ROLES:
        names = map(_key, _NAMES[role].split())
        if found := next((name for name in names if name in free), None):
            roles[role] = free.pop(found)
    # An export's settled labels supersede the column that they were first read from.
    if any(each.question == roles.get("label") for each in find_label_columns(columns)):
        del roles["label"]
    return roles


def _key(name: str) -> str:
    """Return a name in plain letters. “Ticket #” and “Ticket no.” become "ticketid"."""
    return re.sub(r"[\W_]", "", _NUMBER.sub("id", name.casefold()))
