"""The Celery app. Importing this module makes it the one that tasks are sent through."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "graderstudio.config.settings")

app = Celery("graderstudio", include=["graderstudio.worker.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
