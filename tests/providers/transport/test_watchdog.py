import threading

from graderstudio.providers.transport.watchdog import Watchdog


def test_only_the_overdue_callback_runs_and_the_thread_restarts_after_idling():
    watchdog = Watchdog()
    not_due = threading.Event()
    for _ in range(2):
        overdue = threading.Event()
        threads_before = set(threading.enumerate())
        with watchdog.after(3600, not_due.set), watchdog.after(0, overdue.set):
            started = set(threading.enumerate()) - threads_before
            (thread,) = [each for each in started if each.name == "watchdog"]
            assert overdue.wait(20)
        thread.join(20)
        assert not thread.is_alive()
    assert not not_due.is_set()
