"""Background work: the Celery tasks, the chunk runner, leases, the sweep and jobs."""
