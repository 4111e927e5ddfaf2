from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0004_remove_job_spent"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="answer_column",
            field=models.TextField(
                blank=True,
                help_text="What it graded. Blank for a ranking, or if no column is marked.",
            ),
        ),
    ]
