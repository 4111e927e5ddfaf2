import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.studio import Studio


@pytest.fixture
def load(monkeypatch, tmp_path):
    def settings_with(**variables):
        for name, value in {"GRADERSTUDIO_HOME": str(tmp_path), **variables}.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(Path(__file__).parents[2] / "graderstudio/config/settings.py")

    return settings_with


@pytest.mark.parametrize(
    ("variable", "url", "host", "behind_proxy"),
    [
        ("", "", "[::1]", False),
        ("https://Graders.Example.com:443/", "https://graders.example.com", "graders.example.com", True),
        ("http://box:8000", "http://box:8000", "box", False),
        ("http://[fd00::1]:81", "http://[fd00::1]:81", "[fd00::1]", False),
    ],
)  # fmt: skip
def test_the_public_address(load, variable, url, host, behind_proxy):
    found = load(GRADERSTUDIO_URL=variable)
    assert found["PUBLIC_URL"] == url
    assert found["ALLOWED_HOSTS"][-1] == host
    assert found["BEHIND_PROXY"] == behind_proxy
    assert found.get("SESSION_COOKIE_SECURE", False) == behind_proxy


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("", [False, "", 25, "", "", False, False]),
        ("smtp://me%40x.test:p%2Fw@mail.test", [True, "mail.test", 587, "me@x.test", "p/w", True, False]),
        ("smtps://mail.test", [True, "mail.test", 465, "", "", False, True]),
        ("smtp+plain://relay:2525", [True, "relay", 2525, "", "", False, False]),
    ],
)  # fmt: skip
def test_mail(load, url, expected):
    found = load(GRADERSTUDIO_SMTP_URL=url, GRADERSTUDIO_EMAIL_FROM="Graders <g@x.test>")
    names = ["ENABLED", "HOST", "PORT", "HOST_USER", "HOST_PASSWORD", "USE_TLS", "USE_SSL"]
    assert [found[f"EMAIL_{name}"] for name in names] == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("GRADERSTUDIO_URL", "graders.example.com"),
        ("GRADERSTUDIO_URL", "https://example.com/graders"),
        ("GRADERSTUDIO_URL", "https://me:hunter2@example.com"),
        ("GRADERSTUDIO_URL", "https://[example"),
        ("GRADERSTUDIO_SMTP_URL", "imap://me:hunter2@mail.test"),
        ("GRADERSTUDIO_SMTP_URL", "smtp://me:hunter2"),
        ("GRADERSTUDIO_SMTP_URL", "smtp://me:12/hunter2@mail.test"),
        ("GRADERSTUDIO_EMAIL_FROM", ""),
        ("GRADERSTUDIO_EMAIL_FROM", "a@x.test\nBcc: b@x.test"),
        ("DATABASE_URL", "hunter2"),
        ("DATABASE_URL", "mysql://me:hunter2@db/studio"),
        ("DATABASE_URL", "postgresql://me:hunter2@db"),
        ("DATABASE_URL", "postgresql://me:12/hunter2@db/studio"),
        ("CELERY_BROKER_URL", "redis://:hunter2@cache/first"),
        ("CELERY_BROKER_URL", "reddis://:hunter2@cache/0"),
        ("GRADERSTUDIO_TIME_ZONE", "Mars/Olympus"),
        ("GRADERSTUDIO_TIME_ZONE", "Europe"),
        ("GRADERSTUDIO_LEASE_SECONDS", "nan"),
        ("GRADERSTUDIO_CALLS_AT_ONCE", "0"),
        ("GRADERSTUDIO_CALLS_AT_ONCE", "2.5"),
        ("GRADERSTUDIO_ALLOW_UNISOLATED_CODE", "yes"),
        ("GRADERSTUDIO_HOME", __file__),
    ],
)
def test_a_bad_value_gets_one_line_that_names_the_setting(load, capsys, name, value):
    mail = {"GRADERSTUDIO_SMTP_URL": "smtp://mail.test", "GRADERSTUDIO_EMAIL_FROM": "g@x.test"}
    with pytest.raises(SystemExit, match="2"):
        load(**mail | {name: value})
    (line,) = capsys.readouterr().err.splitlines()
    assert name in line
    assert "hunter2" not in line


@pytest.mark.parametrize("program", [["-m", "graderstudio"], ["manage.py"]])
def test_the_command_and_manage_py_refuse_alike(tmp_path, program):
    env = Studio(tmp_path, embedded=True, GRADERSTUDIO_URL="nowhere").env
    command = [sys.executable, *program, "worker"]
    done = subprocess.run(command, env=env, cwd=Path(__file__).parents[2], capture_output=True)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1
