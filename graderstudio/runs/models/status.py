"""The statuses that runs and jobs share."""

from django.db import models


class Status(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running"
    PAUSED = "paused"
    CANCELLED = "cancelled"
    DONE = "done"


ACTIVE = (Status.QUEUED, Status.RUNNING)
