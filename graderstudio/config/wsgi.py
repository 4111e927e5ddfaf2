"""The WSGI application."""

from django.core.wsgi import get_wsgi_application

import graderstudio.config.celery  # noqa: F401 (loaded now, so that no request waits for it)
from graderstudio.web.warming import warm_up

application = get_wsgi_application()
warm_up()
