from django.db import models

from graderstudio.db.fields import JSONText


class Connection(models.Model):
    """An OpenAI-compatible endpoint that an admin has chosen."""

    name = models.CharField(max_length=100, unique=True)
    preset = models.CharField(max_length=20, default="other")
    base_url = models.CharField(max_length=500)
    api_version = models.CharField(max_length=40, blank=True)
    encrypted_key = models.TextField(blank=True)
    default_model = models.CharField(max_length=200, blank=True)
    embedding_model = models.CharField(max_length=200, blank=True)
    known_models = JSONText(default=list)
    is_default = models.BooleanField(default=False)
    calls_at_once = models.PositiveSmallIntegerField(null=True)
    calls_per_minute = models.PositiveIntegerField(null=True)
    next_call_at = models.DateTimeField(null=True)
    timeout_seconds = models.PositiveSmallIntegerField(default=120)

    class Meta:
        ordering = ["-is_default", "name"]

    def __str__(self) -> str:
        return self.name


class CallShare(models.Model):
    """Some of a connection's calls at once, held by one run, job or request."""

    connection = models.ForeignKey(Connection, models.CASCADE, related_name="+")
    holder = models.CharField(max_length=32, unique=True)
    wanted = models.PositiveSmallIntegerField()
    held = models.PositiveSmallIntegerField(default=0)
    served_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.held} of {self.connection}"


class Price(models.Model):
    """What a model costs, in US dollars for a million tokens."""

    model = models.CharField(max_length=200, unique=True)
    prompt = models.FloatField()
    cached = models.FloatField(null=True, blank=True)
    completion = models.FloatField()

    class Meta:
        ordering = ["model"]

    def __str__(self) -> str:
        return self.model


class LearnedBehaviour(models.Model):
    """What a server has refused. Kept by address, so it also serves the environment's one."""

    base_url = models.CharField(max_length=500, primary_key=True)
    learned = JSONText()

    def __str__(self) -> str:
        return self.base_url


class CachedReply(models.Model):
    key = models.CharField(max_length=64, primary_key=True)
    reply = JSONText()

    def __str__(self) -> str:
        return self.key


class Preferences(models.Model):
    """What an admin has chosen for the whole installation. There is at most one row."""

    allow_unisolated_code = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "preferences"

    def __str__(self) -> str:
        return "Preferences"

    @classmethod
    def current(cls) -> "Preferences":
        return cls.objects.first() or cls(pk=1)
