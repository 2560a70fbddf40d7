from django.core.wsgi import get_wsgi_application

from fluebook.config import celery  # noqa: F401  (queued jobs are sent through this app)

application = get_wsgi_application()
