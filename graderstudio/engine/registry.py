"""Finds a kind by its name. A kind's module loads when it is first used."""

import logging
from collections.abc import Iterator, Mapping
from functools import cached_property
from importlib import metadata
from pkgutil import resolve_name

from graderstudio.engine.spec import Spec

logger = logging.getLogger(__name__)

ENTRY_POINT_GROUP = "graderstudio.kinds"


class Registry(Mapping[str, type[Spec]]):
    """The grader kinds by name: the built-in ones, then those that installed packages add."""

    def __init__(self, package: str, places: Mapping[str, str]) -> None:
        """`places` maps each built-in kind's name to `module:Class` within the package."""
        self._built_in = {name: f"{package}.{place}" for name, place in places.items()}

    def __getitem__(self, name: str) -> type[Spec]:
        if name in self._built_in:
            kind: type[Spec] = resolve_name(self._built_in[name])
            return kind
        return self._installed[name]

    def __iter__(self) -> Iterator[str]:
        return iter({**self._built_in, **self._installed})

    def __len__(self) -> int:
        return len({**self._built_in, **self._installed})

    @cached_property
    def _installed(self) -> dict[str, type[Spec]]:
        """The kinds that other packages add. A broken one is left out, and the log says why."""
        kinds = {}
        for entry in metadata.entry_points(group=ENTRY_POINT_GROUP):
            try:
                kinds[entry.name] = _load(entry)
            except Exception:
                logger.exception("The grader kind %r can't be loaded", entry.name)
        return kinds


def _load(entry: metadata.EntryPoint) -> type[Spec]:
    kind = entry.load()
    if not (isinstance(kind, type) and issubclass(kind, Spec) and kind.title and kind.summary):
        raise TypeError(f"{entry.value} must be a subclass of Spec with a title and a summary.")
    return kind
