"""Where an error goes when a pool's thread has asked its owner for something."""

import pytest
from django.db import OperationalError

from graderstudio.db.thread_pool import ThreadPool
from graderstudio.engine.errors import BlockedError
from tests.support.studio import wait_for


def outcome_of_a_callback_that_raises(error):
    def callback():
        raise error

    pool = ThreadPool()
    pool.submit(lambda: pool.on_owner(callback))
    try:
        return wait_for(lambda: pool.collect(1))[0]
    finally:
        pool.shut_down()


@pytest.mark.parametrize("error", [OperationalError("database is locked"), TimeoutError()])
def test_the_owners_own_trouble_is_raised_there_and_never_becomes_a_rows_result(error):
    with pytest.raises(type(error)):
        outcome_of_a_callback_that_raises(error)


def test_a_refusal_goes_back_to_the_task():
    error = BlockedError("The connection was removed.")
    assert outcome_of_a_callback_that_raises(error).exception() is error
