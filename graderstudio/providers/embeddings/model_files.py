"""The small embedding model's files, kept in Hugging Face's standard cache."""

import errno
import logging
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from graderstudio.engine.errors import BlockedError

REPOSITORY = "Xenova/all-MiniLM-L6-v2"
DOWNLOADING = "Downloading the small embedding model"
_TOKENIZER = "tokenizer.json"
_WEIGHTS = "onnx/model.onnx"
_MB = 1_000_000


class ModelFiles(NamedTuple):
    tokenizer: Path
    weights: Path


def cache_folder() -> Path:
    from huggingface_hub import constants

    return Path(constants.HF_HUB_CACHE, f"models--{REPOSITORY.replace('/', '--')}")


def cached_files() -> ModelFiles | None:
    """The model's files, or None unless both are downloaded.

    This reads the cache's documented layout, since the hub's own look-up is slow to import.
    """
    folder = cache_folder()
    try:
        commit = (folder / "refs" / "main").read_text().strip()
        snapshot = folder / "snapshots" / commit
        files = ModelFiles(snapshot / _TOKENIZER, snapshot / _WEIGHTS)
        return files if all(path.is_file() for path in files) else None
    except (OSError, ValueError):
        return None


def download(on_progress: Callable[[str], None]) -> ModelFiles:
    """Download the model's files, or raise `BlockedError`.

    Processes may race: the hub's client locks each file and moves it into place whole.
    """
    from huggingface_hub import hf_hub_download

    _quieten_hub()

    def fetch(name: str, report: Callable[[str], None]) -> Path:
        bar_class = _progress_bar_class(report)
        return Path(hf_hub_download(REPOSITORY, name, token=False, tqdm_class=bar_class))

    try:
        return ModelFiles(fetch(_TOKENIZER, lambda _: None), fetch(_WEIGHTS, on_progress))
    except Exception as error:  # Its two transports share no class of error.
        raise BlockedError(
            f"The small embedding model could not be downloaded. {_advice(error)} "
            "Or choose a connection that has an embedding model."
        ) from error


def _quieten_hub() -> None:
    """Stop the hub's client from printing, and from making a request for its usage statistics."""
    from huggingface_hub import constants
    from huggingface_hub.utils import logging as hub_logging

    constants.HF_HUB_DISABLE_TELEMETRY = True
    hub_logging.set_verbosity(logging.CRITICAL)
    warnings.filterwarnings("ignore", module="huggingface_hub")


def _advice(error: Exception) -> str:
    from huggingface_hub import constants

    if constants.is_offline_mode():
        return "Downloads are off here: ask whoever installed Grader Studio about HF_HUB_OFFLINE."
    unwritable = (errno.ENOSPC, errno.EDQUOT, errno.EACCES, errno.EROFS, errno.ENOTDIR)
    if isinstance(error, OSError) and error.errno in unwritable:
        return f"Check that {constants.HF_HUB_CACHE} can be written to and has 100 MB free."
    return "Check that this computer can reach Hugging Face on the internet, and try again."


def _progress_bar_class(on_progress: Callable[[str], None]) -> Any:
    """A class of progress bar that draws nothing and reports each new megabyte."""
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[misc]
        monitor_interval = 0
        reported = 0
        """Megabytes so far. A download may have two bars, received and written, that share it."""

        def __init__(self, **options: Any) -> None:
            super().__init__(**options | {"disable": True})
            self.megabytes = (self.total or 0) // _MB

        def update(self, n: int = 1) -> None:
            self.n += n
            done = min(self.n // _MB, self.megabytes)
            if done > Bar.reported:
                Bar.reported = done
                on_progress(f"{DOWNLOADING}: {done} of {self.megabytes} MB")

    return Bar
