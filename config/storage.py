"""Where files are kept: in FLUEBOOK_HOME, or in a bucket that several machines share."""

import os
from importlib.util import find_spec
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from config import environment

_S3_DETAILS = ("ENDPOINT", "REGION", "PREFIX", "ACCESS_KEY", "SECRET_KEY")


def storages() -> dict[str, Any]:
    return {
        "default": _bucket() or {"BACKEND": "config.local_storage.LocalStorage"},
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }


def _s3(name: str) -> str | None:
    return os.environ.get(f"FLUEBOOK_S3_{name}", "").strip() or None


def _bucket() -> dict[str, Any] | None:
    if not _s3("BUCKET"):
        if given := next(filter(_s3, _S3_DETAILS), None):
            raise ImproperlyConfigured(f"FLUEBOOK_S3_{given} is set, but not FLUEBOOK_S3_BUCKET.")
        return None
    if bool(_s3("ACCESS_KEY")) != bool(_s3("SECRET_KEY")):
        raise ImproperlyConfigured("FLUEBOOK_S3_ACCESS_KEY and FLUEBOOK_S3_SECRET_KEY go together.")
    if not (find_spec("storages") and find_spec("boto3")):
        raise ImproperlyConfigured(
            "FLUEBOOK_S3_BUCKET needs Fluebook's `s3` extra: pip install 'django-storages[s3]'"
        )
    from botocore.config import Config

    endpoint = environment.web_address("FLUEBOOK_S3_ENDPOINT")
    options = {
        "bucket_name": _s3("BUCKET"),
        "endpoint_url": endpoint or None,
        "region_name": _s3("REGION"),
        "location": (_s3("PREFIX") or "").strip("/"),
        "access_key": _s3("ACCESS_KEY"),
        "secret_key": _s3("SECRET_KEY"),
        # As on a disk, a taken name gets a suffix.
        "file_overwrite": False,
        # Ignore the type that the uploader claimed, so the bucket never serves it as a page.
        "object_parameters": {"ContentType": "application/octet-stream"},
        "max_memory_size": 8 * 2**20,
        "client_config": Config(
            connect_timeout=5,
            read_timeout=30,
            retries={"mode": "standard", "total_max_attempts": 3},
            s3={"addressing_style": "path" if endpoint else "auto"},
        ),
    }
    return {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options}
