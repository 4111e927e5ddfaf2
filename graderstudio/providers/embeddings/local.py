"""Embeddings with no key and no provider, from a small model that runs on this machine."""

import functools
import os
import threading
from collections.abc import Callable, Sequence

import numpy as np

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.models import Embedding
from graderstudio.providers.embeddings import model_files
from graderstudio.providers.embeddings.model_files import ModelFiles

LOCAL_MODEL_NAME = "all-MiniLM-L6-v2 (local)"

_MAX_TOKENS = 256
_MAX_CHARACTERS = 32_000
"""Far more than 256 tokens' worth. Reading no further bounds the time that a huge text takes."""
_MAX_CONCURRENCY = 8
"""Bounds the memory in use, however many threads ask."""

_loading = threading.Lock()


def is_downloaded() -> bool:
    return model_files.cached_files() is not None


class LocalEmbedder:
    """Embeds with the local model, downloading it on first use. Safe to share between threads.

    Once it has raised `BlockedError`, make a new one to resume. `on_progress` is called with
    sentences about a download, maybe on another thread, and with "" at its end.
    """

    def __init__(self, on_progress: Callable[[str], None] = lambda _: None) -> None:
        self._on_progress = on_progress
        self._lock = threading.Lock()
        self._model: _Model | None = None
        self._blocked_reason = ""

    def embed(self, texts: Sequence[str]) -> list[Embedding]:
        return [self._loaded_model().embed(text) for text in texts]

    def _loaded_model(self) -> "_Model":
        """Return the model, loading it if need be.

        A failure is remembered, or every waiting thread would try the download in turn.
        """
        with self._lock:
            if self._blocked_reason:
                raise BlockedError(self._blocked_reason)
            try:
                if self._model is None:
                    files = model_files.cached_files() or self._download()
                    self._model = _load(files)
            except BlockedError as error:
                self._blocked_reason = str(error)
                raise
            return self._model

    def _download(self) -> ModelFiles:
        self._on_progress(f"{model_files.DOWNLOADING}…")
        try:
            return model_files.download(self._on_progress)
        finally:
            self._on_progress("")


class _Model:
    def __init__(self, files: ModelFiles) -> None:
        # Unless this is set before the import, ONNX Runtime reports its use to Microsoft.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime  # type: ignore[import-untyped]
        from tokenizers import Tokenizer

        onnxruntime.set_default_logger_severity(4)  # Fatal errors only.
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # A core for each text beats sharing out a short one.
        self._tokenizer = Tokenizer.from_file(files.tokenizer).compile()
        self._session = onnxruntime.InferenceSession(
            files.weights, options, providers=["CPUExecutionProvider"]
        )
        self._running = threading.Semaphore(min(os.cpu_count() or 1, _MAX_CONCURRENCY))

    def embed(self, text: str) -> Embedding:
        """Embed one text. With no batch there is no padding, so no other text can affect it."""
        tokens, was_cut = self._tokenize(text.strip())
        ids = np.array([tokens], dtype=np.int64)
        inputs = {
            "input_ids": ids,
            "attention_mask": np.ones_like(ids),
            "token_type_ids": np.zeros_like(ids),
        }
        with self._running:
            (states,) = self._session.run(["last_hidden_state"], inputs)
        mean = states[0].mean(axis=0)
        return Embedding(mean / np.linalg.norm(mean), LOCAL_MODEL_NAME, was_cut)

    def _tokenize(self, text: str) -> tuple[list[int], bool]:
        """Return the token ids, cut to fit the model, and whether they were cut."""
        start = storable_text(text[:_MAX_CHARACTERS])
        *tokens, end_token = self._tokenizer.encode(start, padding=None, truncation=None).ids
        was_cut = len(tokens) >= _MAX_TOKENS or len(text) > _MAX_CHARACTERS
        return [*tokens[: _MAX_TOKENS - 1], end_token], was_cut


_shared_model = functools.lru_cache(maxsize=1)(_Model)


def _load(files: ModelFiles) -> _Model:
    try:
        with _loading:
            return _shared_model(files)
    except Exception as error:  # ONNX Runtime's errors have no common class.
        raise BlockedError(
            "The small embedding model could not be started. Its files may be damaged: delete "
            f"{model_files.cache_folder()} and try again, so that it is downloaded afresh."
        ) from error
