"""The sandbox as this installation has it."""

from django.conf import settings

from graderstudio.connections.models import Preferences
from graderstudio.engine.sandbox import Limits, Sandbox, isolation_problem


def open_sandbox(processes: int, limits: Limits | None = None) -> Sandbox:
    return Sandbox(
        hidden=[settings.HOME],
        allow_unisolated=_is_allowed_unisolated(),
        limits=limits or Limits(),
        processes=processes,
    )


def why_code_is_off() -> str:
    """Return why graders' code can't be run here, or "" if it can."""
    if not isolation_problem() or _is_allowed_unisolated():
        return ""
    return f"Running code is off. {isolation_problem()} An admin can turn it on under Settings."


def _is_allowed_unisolated() -> bool:
    return settings.ALLOW_UNISOLATED_CODE or Preferences.current().allow_unisolated_code
