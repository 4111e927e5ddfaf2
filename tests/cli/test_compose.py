"""Starts what docker-compose.yml says, as plain processes in place of containers."""

import os
import re
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

from tests.support import installation
from tests.support.studio import free_port, wait_for

ROOT = Path(__file__).parents[2]
VARIABLE = re.compile(r"\$\{(\w+):([?-])([^}]*)\}")
COMPOSE = (ROOT / "docker-compose.yml").read_text()


@pytest.fixture
def dot_env(tmp_path):
    """Written by the line that the manual gives."""
    line = re.search(r"^.*> \.env\b.*$", (ROOT / "docs/deployment.md").read_text(), re.M)[0]
    subprocess.run(["sh", "-c", line], cwd=tmp_path, check=True)
    return dict(line.split("=") for line in (tmp_path / ".env").read_text().split())


@pytest.fixture
def services(dot_env):
    def value(variable):
        name, kind, default = variable.groups()
        return dot_env[name] if kind == "?" else default

    return yaml.safe_load(VARIABLE.sub(value, COMPOSE))["services"]


def test_every_secret_is_required_and_the_manual_writes_it(dot_env):
    variables = VARIABLE.findall(COMPOSE)
    secrets = {(name, kind) for name, kind, _ in variables if re.search("SECRET|PASSWORD", name)}
    assert len(variables) == COMPOSE.count("$")
    assert secrets == {(name, "?") for name in dot_env}
    assert len({secret for secret in dot_env.values() if len(secret) >= 50}) == 3


def test_the_services_agree_on_names_and_passwords(services):
    env = services["web"]["environment"]
    postgres = services["postgres"]["environment"]
    database = urlsplit(env["DATABASE_URL"])
    broker = urlsplit(env["CELERY_BROKER_URL"])
    assert services["worker"]["environment"] == env
    assert database.hostname == "postgres"
    assert broker.hostname == "redis"
    assert postgres == {
        "POSTGRES_USER": database.username,
        "POSTGRES_PASSWORD": database.password,
        "POSTGRES_DB": database.path.lstrip("/"),
    }
    assert services["redis"]["command"][-2:] == ["--requirepass", broker.password]
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert all("healthcheck" in service for service in services.values())


def test_the_image_is_not_root_and_keeps_its_folders_on_volumes(services):
    image = (ROOT / "Dockerfile").read_text()
    folders = re.findall(r"(?:GRADERSTUDIO|HF)_HOME=(\S+)", image)
    assert folders == [volume.partition(":")[2] for volume in services["worker"]["volumes"]]
    assert int(re.search(r"^USER (\d+)", image, re.M)[1]) > 0
    copy_sources = re.findall(r"^COPY (\w.*) \S+$", image, re.M)
    copied = [name for sources in copy_sources for name in sources.split()]
    assert copied == re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)


class Container:
    """The service's command and health check, with a port and a /tmp of their own."""

    def __init__(self, studio, service, **env):
        port = free_port()
        tmp = studio.folder / f"tmp-{len(studio.processes)}"
        tmp.mkdir()
        self._outside = {"0.0.0.0": "127.0.0.1", "8000": str(port), "/tmp": str(tmp)}
        kind, *check = self._translated(service["healthcheck"]["test"])
        self._check = ["sh", "-c", *check] if kind == "CMD-SHELL" else check
        addresses = {name: studio.env[name] for name in ("DATABASE_URL", "CELERY_BROKER_URL")}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self._env = service["environment"] | addresses | env | {"PATH": path}
        assert not self._passes_check()
        self.process = studio.launch(self._translated(service["command"]), **self._env)

    def _translated(self, words):
        inside = "|".join(map(re.escape, self._outside))
        return [re.sub(inside, lambda found: self._outside[found[0]], word) for word in words]

    def _passes_check(self):
        return subprocess.run(self._check, env=self._env, capture_output=True).returncode == 0

    def is_healthy(self):
        assert self.process.poll() is None, self.process.log.read_text()
        return self._passes_check()


@pytest.mark.postgres
def test_two_workers_share_a_run(studio, services, model_server):
    callers = set()
    both_called = threading.Event()

    def answer_once_both_have_called(request):
        callers.add(request.headers["authorization"])
        if len(callers) == 2:
            both_called.set()
        both_called.wait(60)
        return '{"result": 1}'

    model_server.respond = answer_once_both_have_called
    containers = [Container(studio, services["web"])] + [
        Container(studio, services["worker"], OPENAI_BASE_URL=model_server.url, OPENAI_API_KEY=key)
        for key in ("first", "second")
    ]
    for container in containers:
        wait_for(container.is_healthy)
    run = studio.call(installation.start_judge_run, 100)

    assert studio.call(installation.scores_once_done, run) == [1] * 100
    assert callers == {"Bearer first", "Bearer second"}
    assert len(model_server.requests) == 100
    assert "Traceback" not in studio.logs()
