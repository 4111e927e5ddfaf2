import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from graderstudio.engine.errors import BlockedError, ErrorKind, GradingError
from graderstudio.engine.models import Embedding
from graderstudio.providers.embeddings import batching
from graderstudio.providers.embeddings.batching import Batcher


class Sender:
    """Embeds a number as itself, for one token. Other texts raise what `errors` holds."""

    def __init__(self, **errors):
        self.errors = errors
        self.batches = []

    def __call__(self, texts):
        self.batches.append(texts)
        for text in self.errors.keys() & texts:
            raise self.errors[text]
        return [Embedding(np.float32([text]), "small", tokens=1) for text in texts]


@pytest.fixture
def only_full_batches(monkeypatch):
    monkeypatch.setattr(batching, "GATHER_SECONDS", 30)


def embed_concurrently(batcher, calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return [pool.submit(batcher.embed, texts) for texts in calls]


def numbers(embeddings):
    return [f"{embedding.vector[0]:g}" for embedding in embeddings]


def test_a_lone_caller_sends_on_its_own_thread_in_batches():
    sender = Sender()
    threads = set()

    def send(texts):
        threads.add(threading.current_thread())
        return sender(texts)

    results = Batcher(send, 2).embed(["1", "2", "1", "3"])
    assert numbers(results) == ["1", "2", "1", "3"]
    assert [result.tokens for result in results] == [1, 1, 0, 1]
    assert sender.batches == [["1", "2"], ["3"]]
    assert threads == {threading.current_thread()}


def test_callers_share_requests_that_are_in_flight_together(only_full_batches):
    sender = Sender()
    all_four = threading.Barrier(4, timeout=30)

    def send(texts):
        all_four.wait()
        return sender(texts)

    calls = [[str(n), str(n + 100)] for n in range(64)]
    assert [
        numbers(each.result()) for each in embed_concurrently(Batcher(send, 32), calls)
    ] == calls
    assert [len(batch) for batch in sender.batches] == [32] * 4


def test_a_shared_text_is_sent_and_charged_once(only_full_batches):
    sender = Sender()
    answers = embed_concurrently(Batcher(sender, 9), [[str(n), "99"] for n in range(8)])
    assert [len(batch) for batch in sender.batches] == [9]
    assert sum(result.tokens for each in answers for result in each.result()) == 9


def test_tokens_add_up_however_the_callers_interleave():
    sender = Sender()
    calls = [[str(n % 7), str(n % 11), str(n)] for n in range(64)]
    answers = [each.result() for each in embed_concurrently(Batcher(sender, 5), calls)]
    assert [numbers(answer) for answer in answers] == calls
    tokens = sum(embedding.tokens for answer in answers for embedding in answer)
    assert tokens == sum(map(len, sender.batches))
    assert max(map(len, sender.batches)) <= 5


def test_a_row_error_reaches_only_the_callers_with_its_text(only_full_batches):
    error = GradingError(ErrorKind.CONTENT_FILTER, "Blocked.")
    calls = [["1", "bad"], ["1", "2"], ["bad", "3"], ["4"]]
    answers = embed_concurrently(Batcher(Sender(bad=error), 5), calls)
    assert [each.exception() for each in answers] == [error, None, error, None]
    assert [numbers(each.result()) for each in answers[1::2]] == calls[1::2]


@pytest.mark.parametrize("error", [BlockedError("No credit."), RuntimeError("A bug.")])
def test_any_other_error_reaches_everyone_and_is_not_kept(only_full_batches, error):
    sender = Sender(bad=error)
    batcher = Batcher(sender, 3)
    answers = embed_concurrently(batcher, [["1"], ["bad"], ["2"]])
    assert [each.exception() for each in answers] == [error] * 3
    assert len(sender.batches) == 1
    assert numbers(batcher.embed(["1", "2", "3"])) == ["1", "2", "3"]
