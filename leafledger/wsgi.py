import os

from django.core.wsgi import get_wsgi_application

from leafledger import celery  # noqa: F401  Pages queue their runs with this app.

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "leafledger.settings")
application = get_wsgi_application()
