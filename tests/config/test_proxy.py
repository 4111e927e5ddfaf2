import re
import socket
from contextlib import suppress

import httpx

from tests.support.studio import Studio, free_port, wait_for

ORIGIN = "https://graders.example.com"
FROM_THE_PROXY = {"Host": "graders.example.com", "X-Forwarded-Proto": "https", "Origin": ORIGIN}


def test_the_deployment_checks_are_clean(tmp_path):
    studio = Studio(tmp_path, embedded=True, GRADERSTUDIO_URL=ORIGIN)
    done = studio.command("check", "--deploy", "--fail-level", "WARNING")
    assert done.returncode == 0
    assert done.stderr == ""


def is_up(address):
    with suppress(httpx.TransportError):
        return httpx.get(f"{address}/healthz").status_code == 200


def submit(address, **fields):
    """httpx keeps secure cookies from plain HTTP, so they are passed on by hand."""
    page = httpx.get(address, headers=FROM_THE_PROXY)
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
    headers = FROM_THE_PROXY | {"Cookie": f"graderstudio_csrf={page.cookies['graderstudio_csrf']}"}
    return httpx.post(address, data={"csrfmiddlewaretoken": token, **fields}, headers=headers)


def test_joining_and_signing_in_through_a_proxy(studio):
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    server = studio.start("serve", "--no-worker", "--port", port, GRADERSTUDIO_URL=ORIGIN)
    wait_for(lambda: is_up(address))
    join = re.search(f"{ORIGIN}(/join/\\S+)", server.log.read_text())[1]
    assert httpx.get(f"{address}/runs/").headers["location"] == f"{ORIGIN}/runs/"
    assert httpx.get(address, headers=FROM_THE_PROXY | {"Host": "other.test"}).status_code == 400

    with socket.create_connection(("127.0.0.1", port)) as garbled:
        garbled.sendall(f"GET{join}\r\n\r\n".encode())
        assert b" 400 " in garbled.recv(100)
    assert "/join/[hidden]/" in server.log.read_text()
    assert server.log.read_text().count(join) == 1  # Where it was printed for the admin.

    email = "ada@example.com"
    password = "a made-up password"
    assert submit(address + join, name="Ada", email=email, password=password).status_code == 302
    signed_in = submit(f"{address}/sign-in/", username=email, password=password)
    assert all(cookie.secure for cookie in signed_in.cookies.jar)
    session = {"Cookie": f"graderstudio_session={signed_in.cookies['graderstudio_session']}"}
    home = httpx.get(address, headers=FROM_THE_PROXY | session)
    assert home.status_code == 200
    assert home.headers["strict-transport-security"] == "max-age=31536000"
