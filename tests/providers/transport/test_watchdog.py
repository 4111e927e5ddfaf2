import threading

from graderstudio.providers.transport.watchdog import Watchdog


def test_only_the_overdue_call_is_rung_and_the_watchdog_wakes_again_after_a_rest():
    watchdog, patient = Watchdog(), threading.Event()
    for _ in range(2):
        overdue, before = threading.Event(), set(threading.enumerate())
        with watchdog.after(3600, patient.set), watchdog.after(0, overdue.set):
            (thread,) = [t for t in set(threading.enumerate()) - before if t.name == "watchdog"]
            assert overdue.wait(20)
        thread.join(20)
        assert not thread.is_alive()
    assert not patient.is_set()
