import os
import subprocess
import sys

import numpy as np
import pytest

from graderstudio.engine import BlockedError, Grader
from graderstudio.engine.models import Embedding
from graderstudio.providers import connect
from graderstudio.providers.embeddings.local import LocalEmbedder
from tests.support.making import JUDGE

PROGRAM = """
import sys
from graderstudio.providers import connect
print("httpx" in sys.modules, "numpy" in sys.modules)
from graderstudio.engine import Grader
judge = {"type": "score_model", "input": [{"content": "{{ output }}"}]}
similar = {"type": "semantic_similarity", "config": {"model": "small"}}
with connect(model="judge") as models:
    for definition in (judge, similar):
        print(round(Grader(definition, models=models).grade({"expected": "a b"}, "a b").score))
print("django" in sys.modules)
"""


@pytest.fixture(autouse=True)
def no_provider(monkeypatch):
    monkeypatch.delenv("OPENAI_BASE_URL", raising=False)
    monkeypatch.delenv("OPENAI_API_KEY", raising=False)


def test_a_program_grades_with_the_environments_provider_and_no_django(model_server):
    env = os.environ | {"OPENAI_BASE_URL": model_server.url, "OPENAI_API_KEY": "sk-test"}
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=env, capture_output=True, text=True)
    assert done.stdout.split() == ["False", "False", "1", "1", "False"], done.stderr
    (chat,) = model_server.requests
    (embedding,) = model_server.embedding_requests
    assert chat.body["model"] == "judge"
    assert embedding.body["model"] == "small"
    assert chat.headers["authorization"] == "Bearer sk-test"


@pytest.mark.parametrize("model", ["", "local"])
def test_the_local_model_embeds_unless_another_is_named(model_server, monkeypatch, model):
    vector = Embedding(np.ones(2, np.float32), "on this machine")
    monkeypatch.setattr(LocalEmbedder, "embed", lambda self, texts: [vector] * len(texts))
    with connect(model_server.url) as models:
        grader = Grader({"type": "semantic_similarity", "config": {"model": model}}, models=models)
        assert grader.grade({"expected": "a"}, "b").passed
    assert model_server.paths == []


def test_a_missing_server_or_model_says_what_to_give(model_server):
    with connect() as models, pytest.raises(BlockedError, match="OPENAI_BASE_URL"):
        Grader(JUDGE, models=models).grade(sample="a")
    with connect(model_server.url) as models, pytest.raises(BlockedError, match="names no model"):
        Grader(JUDGE | {"model": ""}, models=models).grade(sample="a")
