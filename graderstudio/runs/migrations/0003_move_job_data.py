"""Moves the ids in each job's JSON to its foreign keys, and its spending to the usage table."""

from collections import defaultdict
from typing import Any

from django.db import migrations
from django.db.models import Count, Max, Sum

# What a generation job's result held about its calls.
USAGE_KEYS = ["calls", "model_name", "tokens_in", "tokens_out", "tokens_cached"]


def move_job_data(apps: Any, schema_editor: Any) -> None:
    Job = apps.get_model("runs", "Job")
    Entry = apps.get_model("runs", "Entry")
    Question = apps.get_model("datasets", "Question")
    # One job at a time, since a result can be large.
    for pk in list(Job.objects.values_list("pk", flat=True)):
        job = Job.objects.get(pk=pk)
        store_usage(apps, job)
        job.question_id = existing_id(Question, job.params.pop("question", None))
        job.entry_id = existing_id(Entry, job.params.pop("entry", None))
        if confirmation_id := job.params.pop("confirmation", None):
            Job.objects.filter(pk=confirmation_id).update(confirms=job)
        if job.result and job.kind == "stress":
            job.result.pop("run", None)
        if job.result and job.kind == "generate":
            job.result = {key: value for key, value in job.result.items() if key not in USAGE_KEYS}
        job.save(update_fields=["question", "entry", "params", "result"])


def existing_id(model: Any, pk: int | None) -> Any:
    return model.objects.filter(pk=pk).values_list("pk", flat=True).first()


def store_usage(apps: Any, job: Any) -> None:
    Usage = apps.get_model("runs", "Usage")
    usage = usage_of_answers(job) if job.kind == "generate" else usage_in_spent(job)
    for model, (calls, prompt, completion, cached) in usage.items():
        Usage.objects.create(
            job=job,
            model=model,
            calls=calls,
            cache_hits=0,
            prompt_tokens=prompt,
            completion_tokens=completion,
            cached_tokens=cached,
            seconds=0,
        )


def usage_of_answers(job: Any) -> dict[str, list[int]]:
    """Return calls and tokens by model, from the answers, which the job's cost was shown from."""
    sums = job.answers.exclude(model="").aggregate(
        name=Max("model"),
        calls=Count("pk"),
        prompt=Sum("prompt_tokens"),
        completion=Sum("completion_tokens"),
        cached=Sum("cached_tokens"),
    )
    if not sums["calls"]:
        return {}
    return {sums["name"][:200]: [sums["calls"], sums["prompt"], sums["completion"], sums["cached"]]}


def usage_in_spent(job: Any) -> dict[str, list[int]]:
    """Return calls and tokens by model. Calls weren't counted, so each model is given one."""
    usage: dict[str, list[int]] = defaultdict(lambda: [0, 0, 0, 0])
    for model, *tokens in job.spent:
        for index, amount in enumerate([1, *tokens]):
            usage[model[:200]][index] += int(amount)
    return usage


class Migration(migrations.Migration):
    dependencies = [("runs", "0002_job_references_and_usage")]

    operations = [migrations.RunPython(move_job_data, migrations.RunPython.noop)]
