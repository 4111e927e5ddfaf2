"""What each model of a connection has refused, in a form that can be stored as JSON."""

import threading
from collections.abc import Collection

MAX_MODELS = 50
MAX_REFUSALS = 100


class RefusalMemory:
    """The refusals of each model, starting from an earlier `snapshot`.

    The oldest entries make way for new ones. Forgetting costs only one refused request.
    """

    def __init__(self, stored: object) -> None:
        self._refused: dict[str, list[str]] = {}
        self._lock = threading.Lock()
        if not isinstance(stored, dict):
            return
        for model, names in stored.items():
            if isinstance(names, list):
                self.learn(model, [name for name in names if isinstance(name, str)])

    def refused(self, model: str) -> set[str]:
        return set(self._refused.get(model, ()))

    def learn(self, model: str, refused: Collection[str], accepted: Collection[str] = ()) -> None:
        """Add to a model's refusals, and drop the earlier ones that it has since `accepted`."""
        if not refused:
            return
        with self._lock:
            names = dict.fromkeys([*self._refused.get(model, ()), *refused])
            self._refused[model] = [name for name in names if name not in accepted][-MAX_REFUSALS:]
            if len(self._refused) > MAX_MODELS:
                oldest_model = next(iter(self._refused))
                del self._refused[oldest_model]

    def snapshot(self) -> dict[str, list[str]]:
        with self._lock:
            return {model: list(names) for model, names in self._refused.items()}
