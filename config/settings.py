"""Operators change settings through the environment: see docs/operator/deployment.md."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from api import settings as api
from config import environment
from config.database import database
from config.proxy import proxy_options
from config.storage import storages

django_stubs_ext.monkeypatch()  # so that ModelForm[Facility] is valid at run time

ROOT = Path(__file__).resolve().parent.parent
FLUEBOOK_HOME = environment.home()
SECRET_KEY = environment.secret("FLUEBOOK_SECRET_KEY", FLUEBOOK_HOME / "keys" / "secret")
# Apart from SECRET_KEY, so that replacing that one does not lock away the firms' signing keys.
VAULT_KEY = environment.secret("FLUEBOOK_VAULT_KEY", FLUEBOOK_HOME / "keys" / "vault")
DEBUG = False

PUBLIC_URL = os.environ.get("FLUEBOOK_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    _public = urlsplit(PUBLIC_URL)
    if _public.scheme not in ("http", "https") or not _public.hostname or _public.path:
        raise ImproperlyConfigured("FLUEBOOK_URL must look like https://fluebook.example.com")
    ALLOWED_HOSTS.append(_public.hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = PUBLIC_URL.startswith("https:")
if SECURE_SSL_REDIRECT:
    SECURE_SSL_HOST = _public.netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
PROXY_OPTIONS = proxy_options()

REQUESTS_PER_MINUTE = environment.whole_number("FLUEBOOK_REQUESTS_PER_MINUTE", 6000)
VISITOR_REQUESTS_PER_MINUTE = environment.whole_number("FLUEBOOK_VISITOR_REQUESTS_PER_MINUTE", 1200)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "django_filters",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "core",
    "accounts",
    "projects",
    "labweights",
    "labweights.imports",
    "equipment",
    "runs",
    "runs.tolerances",
    "runs.transfers",
    "runs.attachments",
    "runs.planning",
    "reports.writeups",
    "reports",
    "api",
    "config.backups",
    "config",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "core.headers.ProtectiveHeadersMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "core.outages.OutageMiddleware",
    "core.rates.RequestRateMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "accounts.middleware.ConventionsMiddleware",
    "core.middleware.HistoryMiddleware",
]

ROOT_URLCONF = "config.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
        "OPTIONS": {
            "loaders": [
                ("django.template.loaders.cached.Loader", ["core.template_loader.SpellingLoader"])
            ],
            "builtins": ["core.templatetags.fluebook"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.access.navigation",
                "projects.alerts.open_alerts",
            ],
        },
    }
]

DATABASES = {"default": database(FLUEBOOK_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = os.environ.get("REDIS_URL", "")
SWEEP_SECONDS = environment.whole_number("FLUEBOOK_SWEEP_SECONDS", 15)
JOB_SECONDS = environment.whole_number("FLUEBOOK_JOB_SECONDS", 3600)
if not (SWEEP_SECONDS and JOB_SECONDS):
    raise ImproperlyConfigured("FLUEBOOK_SWEEP_SECONDS and FLUEBOOK_JOB_SECONDS cannot be 0.")

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"

EMAIL_HOST = os.environ.get("FLUEBOOK_SMTP_HOST", "")
EMAIL_PORT = environment.whole_number("FLUEBOOK_SMTP_PORT", 587)
EMAIL_HOST_USER = os.environ.get("FLUEBOOK_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("FLUEBOOK_SMTP_PASSWORD", "")
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = bool(EMAIL_HOST_USER) and not EMAIL_USE_SSL
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("FLUEBOOK_SMTP_FROM", "fluebook@localhost")

TIMESTAMP_URL = environment.web_address("FLUEBOOK_TIMESTAMP_URL")

TIME_ZONE = "UTC"
USE_I18N = False

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = FLUEBOOK_HOME / "files"
STORAGES = storages()

REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS

# A field sheet of the largest size allowed posts about this many cells.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"brief": {"()": "config.logs.WithoutTraceback"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django.security.DisallowedHost": {"filters": ["brief"]},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
