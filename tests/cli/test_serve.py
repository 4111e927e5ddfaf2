import os
import stat

import httpx

from tests.support.studio import wait_for


def group_is_gone(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_a_first_start_is_locked_down_and_stops_whole(studio, tmp_path):
    server = studio.serve()
    assert httpx.get(f"{studio.url}/graders/").headers["location"].startswith("/sign-in/")
    assert "DEBUG" not in httpx.get(f"{studio.url}/nowhere").text
    assert "Create your account" in httpx.get(studio.first_link).text
    assert stat.S_IMODE((tmp_path / "home" / "secret.key").stat().st_mode) == 0o600

    taken = studio.command("serve", "--port", studio.url.rpartition(":")[2])
    assert taken.returncode == 2
    assert "already in use" in taken.stderr

    server.terminate()
    assert server.wait(30) == 0
    wait_for(lambda: group_is_gone(server))
