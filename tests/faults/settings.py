"""Settings for the processes under test: a site's own, with the tripwire installed."""

from tests.process_settings import *  # noqa: F403
from tests.process_settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.tripwire.Tripwire"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
