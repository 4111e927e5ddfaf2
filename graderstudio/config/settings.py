"""Django settings. Admins change them through the variables in docs/settings.md."""

from pathlib import Path

from graderstudio.config import addresses, environment

HOME = environment.data_folder()
SECRET_KEY = environment.secret_key(HOME)
DEBUG = False

PUBLIC_URL, _PUBLIC_HOST = addresses.public_url()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.comma_list("GRADERSTUDIO_HOSTS")]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(_PUBLIC_HOST)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# The server itself speaks only HTTP, so an https address means that a proxy stands in front.
BEHIND_PROXY = PUBLIC_URL.startswith("https://")
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = PUBLIC_URL.removeprefix("https://")
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    # HSTS for subdomains, and preloading, would bind sites that aren't ours.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

_MAIL = addresses.mail_server()
EMAIL_ENABLED = bool(_MAIL.host)
EMAIL_HOST, EMAIL_PORT = _MAIL.host, _MAIL.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _MAIL.user, _MAIL.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.starts_tls, _MAIL.is_tls
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = addresses.mail_sender(required=EMAIL_ENABLED)

# A wheel holds templates/ and static/ inside the package; a checkout holds them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

INSTALLED_APPS = [
    "graderstudio.cli",
    "graderstudio.web",
    "graderstudio.api",
    "graderstudio.team",
    "graderstudio.runs",
    "graderstudio.graders",
    "graderstudio.datasets",
    "graderstudio.connections",
    "graderstudio.accounts",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_ace",
    "django_htmx",
]

MIDDLEWARE = [
    "graderstudio.api.errors.errors_as_json",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "graderstudio.web.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

ROOT_URLCONF = "graderstudio.config.urls"
FORM_RENDERER = "graderstudio.web.rendering.FormRenderer"
TEMPLATES_FOLDER = _ASSETS / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATES_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "graderstudio.web.templatetags.ui",
            ],
            "context_processors": [
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "django.template.context_processors.request",
                "graderstudio.web.context.worker_status",
            ],
        },
    }
]

# Static files are served from where they are installed, so there is no collectstatic step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    _ASSETS / "static",
    ("plotly", environment.package_folder("plotly") / "package_data"),
]
WHITENOISE_USE_FINDERS = True

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
USE_I18N = False
TIME_ZONE = environment.time_zone()

# Pasted tables and row edits arrive as form fields, and a dataset may have 1,000 columns.
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 3000

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_NAME = "graderstudio_session"
CSRF_COOKIE_NAME = "graderstudio_csrf"
CSRF_FAILURE_VIEW = "graderstudio.web.errors.stale_form"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]

TASK_APP_MODULE = "graderstudio.config.celery"
_BROKER = environment.broker(HOME)
CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT, CELERY_BROKER_TRANSPORT_OPTIONS = _BROKER
CELERY_TASK_DEFAULT_QUEUE = "graderstudio"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # The sweep sends again whatever is lost.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

# The function that does each kind of job, imported when a worker first needs it. It takes a
# `JobContext` and returns the job's result, as JSON.
JOB_KINDS = {
    "generate": "graderstudio.generation.job.generate",
    "stress": "graderstudio.reports.stress.run_checks",
    "draft": "graderstudio.coaching.drafting.draft_rubric",
    "learn": "graderstudio.coaching.learning.learn_rubric",
    "improve": "graderstudio.coaching.improving.suggest_edits",
    "confirm": "graderstudio.coaching.improving.confirm_edit",
    "train": "graderstudio.coaching.training.job.train",
}

WORKER_THREADS = 8
LEASE_SECONDS = environment.number("GRADERSTUDIO_LEASE_SECONDS", 20.0, low=0.1, high=3600)
CALLS_AT_ONCE = environment.number("GRADERSTUDIO_CALLS_AT_ONCE", 16, low=1, high=1024)
ALLOW_UNISOLATED_CODE = environment.switch("GRADERSTUDIO_ALLOW_UNISOLATED_CODE")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "graderstudio.config.logs.DiscreetFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "gunicorn.error": {"handlers": ["stderr"], "propagate": False},
    },
}
