"""One set of settings for every site. Environment variables choose what differs."""

from pathlib import Path

from django.utils.functional import lazy

from leafledger import environment, logs
from leafledger.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from leafledger.home import home, site_key

PACKAGE = Path(__file__).resolve().parent
HOME = home()

# Lazy, so that commands which store nothing make no folder.
SECRET_KEY = environment.secret_key() or lazy(site_key, str)()
DEBUG = False
# The signed log's private key, and the last heads that it signed. No backup holds either.
LOG_KEY_FILE = (environment.path("LEAFLEDGER_LOG_KEY") or HOME / "log-key").expanduser()
LOG_HEADS_FILE = HOME / "log-heads.json"

PUBLIC_URLS = environment.public_urls()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"] + [
    url.netloc.removesuffix(f":{url.port}") for url in PUBLIC_URLS
]
CSRF_TRUSTED_ORIGINS = [f"{url.scheme}://{url.netloc.lower()}" for url in PUBLIC_URLS]
# The networks whose X-Forwarded-Proto and X-Forwarded-For are believed.
TRUSTED_PROXIES = environment.proxies()
if any(url.scheme == "https" for url in PUBLIC_URLS):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)

LARGEST_UPLOAD = environment.count("LEAFLEDGER_UPLOAD_MB", 4096) * 2**20
# Uploaded files go to disk. This is for the rest of a request, which is held in memory.
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20
# A month of one meter's readings in a form, and some years of NYISO's daily files.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 800

LOGGING = logs.configuration(
    environment.choice(
        "LEAFLEDGER_LOG_FORMAT", ("json", "text"), "json" if PUBLIC_URLS else "text"
    ),
    environment.choice(
        "LEAFLEDGER_LOG_LEVEL",
        ("debug", "info", "warning", "error"),
        "info" if PUBLIC_URLS else "warning",
    ),
)

# Not django_tables2: pages use none of its templates, and importing it slows every command.
INSTALLED_APPS = [
    "leafledger",
    "billing",
    "tariffs",
    "accounts",
    "audit",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "leafledger.middleware.logged",
    "leafledger.middleware.content_policy",
    "leafledger.middleware.Availability",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "leafledger.web.users.logins.ending_password_sessions",
    "leafledger.portal.gate.PartyGate",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "leafledger.urls"
WSGI_APPLICATION = "leafledger.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel holds the templates inside the package, and a checkout beside it.
        "DIRS": [
            PACKAGE / "templates"
            if (PACKAGE / "templates").is_dir()
            else PACKAGE.parent / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "leafledger.web.parts.context.site",
            ],
        },
    },
]
STATIC_URL = "/static/"
# Assets are served from the installed packages, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

DATABASES = {
    "default": environment.database(HOME) | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "audit.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword", "UserAttributeSimilarity")
]
# Whose local passwords work: all, parties or none.
PASSWORDS = environment.passwords()
OIDC_ISSUER = environment.issuer()
OIDC_CLIENT_ID = environment.text("LEAFLEDGER_OIDC_CLIENT_ID")
OIDC_CLIENT_SECRET = environment.text("LEAFLEDGER_OIDC_CLIENT_SECRET")
OIDC_ROLES = environment.group_roles()
OIDC_SCOPES = environment.text("LEAFLEDGER_OIDC_SCOPES") or "openid profile email"
OIDC_SUBJECT_CLAIM = environment.text("LEAFLEDGER_OIDC_SUBJECT_CLAIM") or "sub"
OIDC_NAME_CLAIM = environment.text("LEAFLEDGER_OIDC_NAME_CLAIM") or "preferred_username"
OIDC_GROUPS_CLAIM = environment.text("LEAFLEDGER_OIDC_GROUPS_CLAIM") or "groups"
OIDC_HOURS = environment.count("LEAFLEDGER_OIDC_HOURS", 10)
OIDC_TOKEN_DAYS = environment.count("LEAFLEDGER_OIDC_TOKEN_DAYS", 28)
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"

TIME_ZONE = "America/New_York"
USE_I18N = False

# On the New York clock. `serve` puts its flags in the place of these two.
DAILY_AT = environment.time_of_day("LEAFLEDGER_DAILY_AT")
INBOX = environment.path("LEAFLEDGER_INBOX")
NYISO_URL = environment.price_server()
# Only for a person who asks for prices where NYISO_URL is not set.
NYISO_OWN_URL = "https://mis.nyiso.com/public/csv"
FETCH_SECONDS = environment.count("LEAFLEDGER_FETCH_SECONDS", 15)
LATE_DAYS = environment.count("LEAFLEDGER_LATE_DAYS", 2)

# With no host there is no mail: Django's default would try this machine.
EMAIL_HOST = environment.text("EMAIL_HOST")
EMAIL_USE_SSL = environment.switch("EMAIL_USE_SSL")
EMAIL_USE_TLS = environment.switch("EMAIL_USE_TLS", default=not EMAIL_USE_SSL)
EMAIL_PORT = environment.count(
    "EMAIL_PORT", 465 if EMAIL_USE_SSL else 587 if environment.switch("EMAIL_USE_TLS") else 25
)
EMAIL_HOST_USER = environment.text("EMAIL_HOST_USER")
EMAIL_HOST_PASSWORD = environment.text("EMAIL_HOST_PASSWORD")
EMAIL_TIMEOUT = environment.count("EMAIL_TIMEOUT", 30)
DEFAULT_FROM_EMAIL = environment.text("DEFAULT_FROM_EMAIL") or "leafledger@localhost"
DIGEST_TO = environment.addresses("LEAFLEDGER_DIGEST_TO")

# How long a run may stand still before its messages are taken to be lost.
PATIENCE_SECONDS = environment.count("LEAFLEDGER_PATIENCE_SECONDS", 10)
# How many a command's run may use where there is no broker, or 0 for all that are usable.
CORES = environment.count("LEAFLEDGER_CORES", 0)
HAS_BROKER = bool(environment.broker())
CELERY_BROKER_URL = environment.broker() or "memory://localhost"
# Kombu's default checks no certificate. `ssl_` options in the URL take the place of these, and
# then redis-py's own default is to check.
if CELERY_BROKER_URL.lower().startswith("rediss:"):
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": "required", "ssl_check_hostname": True}
# A sender gives up soon, so that no page hangs: the watchdog sends what was lost. Workers wait.
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 3, "max_retries": 0}
    if HAS_BROKER
    else {"polling_interval": 0.05}
)
# Redis hands out again a task that has not finished by then, so it must outlast the daily run.
CELERY_BROKER_TRANSPORT_OPTIONS["visibility_timeout"] = 12 * 3600
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = HAS_BROKER
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if HAS_BROKER else 0
