"""Lists what programs can rely on: commands, flags, routes, Python names and Celery tasks."""

import inspect
from enum import Enum
from importlib import import_module

from django.core.management import get_commands, load_command_class

PUBLIC_MODULES = ["graderstudio.engine", "graderstudio.providers"]
PUBLIC_MEMBERS = {
    "Grader": ["grade", "close", "__enter__", "__exit__"],
    "Grading": ["row"],
    "Problem": ["path", "message", "level"],
    "Result": ["status", "score", "passed", "reason", "error", "error_kind", "details"],
    "Spec": ["score", "title", "summary"],
}
CALLED_BY_PROGRAMS = ["Grader", "GradingError", "Score", "check", "connect"]


def current_interface():
    """One line for each thing. It needs Django to be set up."""
    return sorted({*_commands(), *_pages(), *_api_routes(), *_python_names(), *_tasks(), *_kinds()})


def _commands():
    from graderstudio.cli.main import COMMANDS, DJANGO_COMMANDS

    for name in (*COMMANDS, *DJANGO_COMMANDS):
        assert name in get_commands()
        yield f"command {name}"
    for name in COMMANDS:
        command = load_command_class(get_commands()[name], name)
        for action in command.create_parser("graderstudio", name)._actions:
            is_djangos_own = command.suppressed_base_arguments & set(action.option_strings)
            if not is_djangos_own:
                for flag in action.option_strings or [action.dest]:
                    yield f"command {name} {flag}"


def _pages():
    from graderstudio.web.urls import urlpatterns

    for route in urlpatterns:
        for method in set(route.callback.methods) - {"HEAD"}:
            yield f"route {method} /{route.pattern}"


def _api_routes():
    from graderstudio.api.urls import OPERATIONS

    for operation in OPERATIONS:
        yield f"route {operation.method} /v1{operation.path}"


def _python_names():
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            path = f"python {module.__name__}.{name}"
            yield path
            yield from _details(path, name, getattr(module, name))


def _details(path, name, thing):
    if name in CALLED_BY_PROGRAMS:
        yield from _arguments(path, thing)
    if isinstance(thing, type) and issubclass(thing, Enum):
        yield from (f"{path}.{member.name} = {member.value}" for member in thing)
    for member in PUBLIC_MEMBERS.get(name, []):
        if _has_member(thing, member):
            yield f"{path}.{member}"
    if name == "Grader":
        yield from _arguments(f"{path}.grade", thing.grade)


def _has_member(cls, name):
    return hasattr(cls, name) or name in inspect.get_annotations(cls)


def _arguments(path, function):
    """A positional argument is listed with its place, since programs rely on that too."""
    parameters = inspect.signature(function).parameters.values()
    for place, parameter in enumerate(each for each in parameters if each.name != "self"):
        where = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else place
        yield f"{path}({where}: {parameter.name})"


def _tasks():
    """A message that waits in the broker during an upgrade names its task."""
    from graderstudio.config.celery import app

    app.loader.import_default_modules()
    return [f"task {name}" for name in app.tasks if not name.startswith("celery.")]


def _kinds():
    from graderstudio.engine.kinds import KINDS

    return [f"kind {name}" for name in KINDS]
