"""Loads what pages need when the server starts, so that nobody's first page waits for it."""

from importlib import import_module
from pathlib import Path

from django.conf import settings
from django.template.loader import get_template
from django.urls import reverse

from graderstudio.engine.kinds import KINDS

IMPORTED_LATE = ["numpy.ma", "numpy.random", "scipy.special", "scipy.stats"]
"""These load on first use, because most commands never need them."""


def warm_up() -> None:
    reverse("home")
    list(KINDS.values())
    for module in IMPORTED_LATE:
        import_module(module)
    folder: Path = settings.TEMPLATES_FOLDER
    for path in folder.rglob("*.html"):
        get_template(path.relative_to(folder).as_posix())
