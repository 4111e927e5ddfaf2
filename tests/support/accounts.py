"""Signing in as a person does, and requests that arrive together."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from django.test import Client

from graderstudio.common.errors import RefusedError

PASSWORD = "quiet harbour lantern"
NEW_PASSWORD = "amber field compass"


def try_password(password=PASSWORD, email="ada@example.com", client=None, **request):
    fields = {"username": email, "password": password}
    return (client or Client()).post("/sign-in/", fields, **request)


def session_of(user):
    client = Client()
    client.force_login(user)
    return client


def is_signed_in(client):
    return client.get("/settings/account/").status_code == 200


def count_allowed_at_once(*jobs):
    """Each job has its own thread and database connection."""
    start = Barrier(len(jobs))

    def is_allowed(job):
        try:
            connection.ensure_connection()
            start.wait()
            job()
        except RefusedError:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(jobs)) as pool:
        return sum(pool.map(is_allowed, jobs))
