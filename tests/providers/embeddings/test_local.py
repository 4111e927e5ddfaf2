"""These run the real model, which is downloaded the first time."""

import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import numpy as np
import pytest

from graderstudio.providers.embeddings.local import LOCAL_MODEL_NAME, LocalEmbedder, is_downloaded
from graderstudio.providers.embeddings.model_files import cached_files

FIRST_USE = """
import json, sys
from graderstudio.engine.errors import BlockedError
from graderstudio.providers.embeddings.local import LocalEmbedder, is_downloaded

seen = {"was_there": is_downloaded(), "progress": []}
seen["heavy"] = sorted({"onnxruntime", "tokenizers", "huggingface_hub.utils"} & set(sys.modules))
try:
    seen["size"] = len(LocalEmbedder(seen["progress"].append).embed(["Hello"])[0].vector)
except BlockedError as error:
    seen["error"] = str(error)
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def embed():
    embedder = LocalEmbedder()
    embedder.embed(["Hello"])
    return embedder.embed


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.paths.append(self.path)
        content = self.server.files.get(Path(self.path).name, b"")
        self.send_response(200 if content else 403)
        self.send_header("X-Repo-Commit", "a" * 40)
        self.send_header("ETag", hashlib.sha256(content).hexdigest())
        self.send_header("Content-Length", len(content))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)

    do_GET = do_HEAD

    def log_message(self, *args):
        """Keep the tests' output clean."""


@pytest.fixture
def hub(embed):
    """A loopback stand-in for Hugging Face that serves the real files."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.files = {path.name: path.read_bytes() for path in cached_files()}
        server.paths = []
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def new_process(hub, tmp_path):
    """Embeds a text in another process, whose cache starts empty, and checks that it is silent."""

    def run(**settings):
        env = {name: value for name, value in os.environ.items() if "HF_" not in name}
        env |= {"HF_HOME": str(tmp_path), "HF_HUB_CACHE": str(tmp_path / "hub"), "no_proxy": "*"}
        env |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", **settings}
        done = subprocess.run([sys.executable, "-c", FIRST_USE], env=env, capture_output=True)
        assert done.stderr == b""
        return json.loads(done.stdout)

    return run


def test_a_paraphrase_is_closer_than_an_unrelated_sentence(embed):
    question, paraphrase, unrelated = embed(
        ["How do I get my money back?", "What is the way to ask for a refund?", "Owls eat mice."]
    )
    assert question.vector @ paraphrase.vector > question.vector @ unrelated.vector + 0.4
    assert question.model == LOCAL_MODEL_NAME
    assert question.tokens == 0
    assert question.was_cut is False
    assert is_downloaded()


def test_cosines_match_those_in_the_sentence_transformers_quickstart(embed):
    lovely, sunny, stadium = embed(
        ["The weather is lovely today.", "It's so sunny outside!", "He drove to the stadium."]
    )
    assert lovely.vector @ sunny.vector == pytest.approx(0.666, abs=0.002)
    assert lovely.vector @ stadium.vector == pytest.approx(0.105, abs=0.002)


def test_a_text_is_cut_after_256_tokens(embed):
    fits, one_more, huge = embed(["cat " * 254, "cat " * 254 + "dog", "cat " * 500_000])
    assert [fits.was_cut, one_more.was_cut, huge.was_cut] == [False, True, True]
    assert np.array_equal(fits.vector, one_more.vector)
    assert np.array_equal(fits.vector, huge.vector)


def test_odd_texts_get_a_unit_vector(embed):
    for result in embed(["", "\x00\ud800", "猫🐈", "x" * 2_000_000]):
        assert result.vector.dtype == np.float32
        assert np.linalg.norm(result.vector) == pytest.approx(1)


def test_a_result_depends_on_neither_its_batch_nor_other_threads(embed):
    (alone,) = embed(["Hello there"])
    with ThreadPoolExecutor(8) as pool:
        batches = pool.map(embed, [["word " * n, "Hello there"] for n in range(16)])
    assert all(np.array_equal(batch[1].vector, alone.vector) for batch in batches)


def test_first_use_downloads_with_progress_and_later_use_makes_no_call(hub, new_process):
    first = new_process()
    assert first["was_there"] is False
    assert first["heavy"] == []
    assert first["size"] == 384
    assert first["progress"][-2:] == ["Downloading the small embedding model: 90 of 90 MB", ""]
    assert {Path(path).name for path in hub.paths} == set(hub.files)
    hub.paths.clear()
    assert new_process() == {"was_there": True, "heavy": [], "progress": [], "size": 384}
    assert hub.paths == []


def test_two_processes_can_start_together(new_process):
    with ThreadPoolExecutor() as pool:
        both = [pool.submit(new_process) for _ in range(2)]
    assert [each.result()["size"] for each in both] == [384, 384]


def test_a_failed_download_blocks_and_can_be_tried_again(hub, new_process):
    weights = hub.files.pop("model.onnx")
    failed = new_process()
    assert "could not be downloaded. Check that this computer can reach" in failed["error"]
    assert failed["progress"][-1] == ""
    hub.files["model.onnx"] = weights
    again = new_process()
    assert again["was_there"] is False
    assert again["size"] == 384


def test_offline_mode_is_named(hub, new_process):
    assert "HF_HUB_OFFLINE" in new_process(HF_HUB_OFFLINE="1")["error"]
    assert hub.paths == []


def test_a_cache_that_cannot_be_written_is_named(new_process, tmp_path):
    (tmp_path / "hub").write_text("A file where the folder should be.")
    assert f"{tmp_path / 'hub'} can be written to" in new_process()["error"]


def test_damaged_files_are_named(hub, new_process, tmp_path):
    hub.files["model.onnx"] = b"<html>Sign in to the guest network</html>"
    assert f"delete {tmp_path}" in new_process()["error"]
