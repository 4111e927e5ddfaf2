import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("datasets", "0002_revisions_and_labelled_answers"),
        ("graders", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChosenQuestion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "part",
                    models.TextField(
                        blank=True, help_text="A criterion or part. Blank: the whole grader."
                    ),
                ),
                (
                    "grader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chosen_questions",
                        to="graders.grader",
                    ),
                ),
                (
                    "question",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="datasets.question",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]
