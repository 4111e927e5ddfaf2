"""Describes each kind's fields as plain data, from which the browser draws its form."""

from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from graderstudio.engine.kinds import KINDS
from graderstudio.engine.spec import Part, Ui
from graderstudio.engine.templating.templates import Template

_WIDGETS = {Template: "template", bool: "checkbox", int: "number", float: "number", str: "text"}


def describe_kinds() -> dict[str, Any]:
    """Return each kind's title, starting definition and fields, by the kind's name."""
    return {
        name: {"title": kind.title, "starter": starter(name), "fields": describe_fields(kind)}
        for name, kind in KINDS.items()
    }


def starter(kind: str) -> dict[str, Any]:
    """Return the definition that a new grader of this kind opens with."""
    return {"type": kind, "name": KINDS[kind].title, **KINDS[kind].starter}


def describe_fields(part: type[Part]) -> list[dict[str, Any]]:
    """Return a description of each field that the form shows, in the form's order."""
    fields = part.model_fields
    names = sorted(fields, key=lambda name: _ui(fields[name]).order)
    return [
        _describe(name, fields[name])
        for name in names
        if name != "type" and _ui(fields[name]).widget != "hidden"
    ]


def _describe(name: str, info: FieldInfo) -> dict[str, Any]:
    ui = _ui(info)
    has_plain_default = not info.is_required() and not info.default_factory
    described = {
        "key": name,
        "title": info.title or "",
        "help": info.description or "",
        "required": info.is_required(),
        "default": info.default if has_plain_default else None,
        "advanced": ui.advanced,
        "placeholder": ui.placeholder,
        "presets": dict(ui.presets),
        "onlyIf": dict(ui.only_if),
        "growsIf": dict(ui.grows_if),
        "noun": ui.noun,
    }
    if ui.widget:
        return described | {"widget": ui.widget}
    return described | _widget(_bare(info.annotation), ui)


def _widget(annotation: Any, ui: Ui) -> dict[str, Any]:
    """Return the widget that suits a field's type, with that widget's own settings."""
    if get_origin(annotation) is Literal:
        choices = ui.choices or {value: value for value in get_args(annotation)}
        return {"widget": "select", "choices": list(choices.items())}
    if get_origin(annotation) is list:
        member = _bare(get_args(annotation)[0])
        if _is_part(member):
            return {"widget": "list", "fields": describe_fields(member)}
        return {"widget": "lines", "templates": member is Template}
    if _is_part(annotation):
        return {"widget": "group", "fields": describe_fields(annotation)}
    return {"widget": _WIDGETS.get(annotation, "json")}


def _bare(annotation: Any) -> Any:
    """Return the type inside `Annotated[...]` and `... | None`."""
    if get_origin(annotation) not in (Annotated, Union, UnionType):
        return annotation
    inner = next(member for member in get_args(annotation) if member is not NoneType)
    return _bare(inner)


def _is_part(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Part)


def _ui(info: FieldInfo) -> Ui:
    """Return the `Ui` that a field is annotated with, or else the default one."""
    return next((entry for entry in info.metadata if isinstance(entry, Ui)), Ui())
