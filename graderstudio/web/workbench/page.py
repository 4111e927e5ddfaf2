"""Renders the workbench, for the several views that open a definition in it."""

import json
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.models import Dataset, Question
from graderstudio.engine.forms import describe_kinds
from graderstudio.graders.models import Grader
from graderstudio.web.display.model_names import model_names
from graderstudio.web.http import Request, number_in
from graderstudio.web.workbench.drafts import insertable_variables, roles_asked_for


def open_workbench(
    request: Request,
    definition: dict[str, Any],
    datasets: list[Dataset],
    dataset: Dataset | None,
    *,
    grader: Grader | None = None,
    description: str = "",
    question: Question | None = None,
) -> HttpResponse:
    """Open a definition. `description` and `question` go to a new grader when it is saved."""
    connections = available_connections()
    roles = roles_asked_for(dataset, request.GET)
    is_usual_column = dataset is None or roles == dataset.roles
    setup = {
        "text": json.dumps(definition, indent=2, ensure_ascii=False),
        "kinds": describe_kinds(),
        "variables": insertable_variables(dataset, roles),
        "models": model_names(connections),
        "defaultModel": connections[0].default_model if connections else "",
        "connections": [connection.name for connection in connections],
        "draftKey": f"draft:{request.user.pk}:{request.path}",
    }
    context = {
        "grader": grader,
        "name": grader.name if grader else "New grader",
        "dataset": dataset,
        "datasets": datasets,
        "unusual_column": "" if is_usual_column else roles["output"],
        "description": description,
        "question": question,
        "row": number_in(request.GET, "row") or 1,
        "setup": setup,
    }
    return render(request, "workbench/page.html", context)
