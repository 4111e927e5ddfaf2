from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("runs", "0003_move_job_data")]

    operations = [migrations.RemoveField(model_name="job", name="spent")]
