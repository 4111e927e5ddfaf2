"""Gives jobs a cap, foreign keys for what they work on, and a place in the usage table."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("datasets", "0001_initial"),
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="confirms",
            field=models.OneToOneField(
                help_text="The job that suggested the edit which this one tests.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="confirmation",
                to="runs.job",
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="entry",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="jobs",
                to="runs.entry",
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="question",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="jobs",
                to="datasets.question",
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="spending_cap",
            field=models.FloatField(help_text="In US dollars.", null=True),
        ),
        migrations.AddField(
            model_name="usage",
            name="job",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="usage",
                to="runs.job",
            ),
        ),
        migrations.AlterField(
            model_name="usage",
            name="entry",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="usage",
                to="runs.entry",
            ),
        ),
        migrations.AddConstraint(
            model_name="usage",
            constraint=models.UniqueConstraint(fields=("job", "model"), name="one_job_usage_each"),
        ),
        migrations.AddConstraint(
            model_name="usage",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("entry__isnull", False), ("job", None)),
                    models.Q(("entry", None), ("job__isnull", False)),
                    _connector="OR",
                ),
                name="usage_of_entry_or_job",
            ),
        ),
    ]
