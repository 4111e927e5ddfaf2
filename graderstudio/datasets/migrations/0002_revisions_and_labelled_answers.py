import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("datasets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ColumnChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("column", models.TextField()),
                (
                    "cells",
                    models.BinaryField(help_text="An array of `datasets.revisions.CHANGED_CELL`."),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("import", "Imported"),
                            ("add_rows", "Added"),
                            ("edit", "Edited"),
                            ("add_column", "Given a new column"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "row_count",
                    models.PositiveIntegerField(help_text="How many rows it added or changed."),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        help_text="Release 0.1.0 didn't time its edits.", null=True
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="label",
            name="one_label_each",
        ),
        migrations.AddField(
            model_name="label",
            name="answer_column",
            field=models.TextField(
                blank=True,
                help_text="Blank for a pair, and where no column was marked as the answer.",
            ),
        ),
        migrations.AddField(
            model_name="label",
            name="revision",
            field=models.PositiveIntegerField(
                help_text="The dataset's revision that the rater saw. Empty if it was imported, and is about an answer that this dataset never held.",
                null=True,
            ),
        ),
        migrations.AddConstraint(
            model_name="label",
            constraint=models.UniqueConstraint(
                fields=("question", "answer_column", "position", "rater", "revision"),
                name="one_label_of_each_answer",
            ),
        ),
        migrations.AddField(
            model_name="revision",
            name="author",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="revision",
            name="dataset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="revisions",
                to="datasets.dataset",
            ),
        ),
        migrations.AddField(
            model_name="columnchange",
            name="revision",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="changes",
                to="datasets.revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                fields=("dataset", "number"), name="one_revision_number"
            ),
        ),
    ]
