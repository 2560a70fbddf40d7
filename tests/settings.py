"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["FLUEBOOK_HOME"] = tempfile.mkdtemp(prefix="fluebook-tests-")
atexit.register(shutil.rmtree, os.environ["FLUEBOOK_HOME"], ignore_errors=True)
for variable in ("DATABASE_URL", "REDIS_URL", "FLUEBOOK_URL", "FLUEBOOK_SMTP_HOST"):
    os.environ.pop(variable, None)
for variable in [name for name in os.environ if name.startswith("FLUEBOOK_S3_")]:
    del os.environ[variable]
if "FLUEBOOK_TEST_DATABASE_URL" in os.environ:
    os.environ["DATABASE_URL"] = os.environ["FLUEBOOK_TEST_DATABASE_URL"]

from config.settings import *  # noqa: E402, F403

if "DATABASE_URL" not in os.environ:
    # On disk like the real one: in memory, SQLite locks differently between threads.
    DATABASES["default"]["TEST"] = {"NAME": FLUEBOOK_HOME / "test.sqlite3"}  # noqa: F405
WHITENOISE_AUTOREFRESH = True  # or each new test client would first list every static file
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
