"""Grading one row with no database and no network."""

from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.models import ChatReply
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import check, parse_spec

ROLES = {"input": "input", "output": "output", "reference": "expected"}


class Replies:
    """A model that gives these replies in turn, and then repeats the last."""

    def __init__(self, *texts):
        self.texts, self.requests = texts, []

    def chat(self, request):
        text = self.texts[min(len(self.requests), len(self.texts) - 1)]
        self.requests.append(request)
        return ChatReply(text(request) if callable(text) else text, request.model)


def grade(definition, model=None, /, **item):
    return grade_row(parse_spec(definition), RowView(item, ROLES), Tools(chat=model))


def problems(definition):
    return [f"{problem.level}: {problem}" for problem in check(definition)]
