from types import SimpleNamespace

from celery import current_app

from graderstudio.worker.tasks import enqueue


def app_that_a_task_is_sent_through():
    apps = []
    enqueue(SimpleNamespace(delay=lambda pk: apps.append(current_app.main)), 1)
    return apps


def test_any_process_sends_tasks_to_the_installations_own_broker(studio):
    assert studio.call(app_that_a_task_is_sent_through) == ["graderstudio"]
