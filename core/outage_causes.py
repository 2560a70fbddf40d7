"""Tells an outage of the database or file store from a bug in our own code."""

import errno
from enum import StrEnum
from traceback import walk_tb

from django.core.files.base import File
from django.core.files.storage import Storage
from django.db import InterfaceError, OperationalError

DATABASE_OUTAGES = (OperationalError, InterfaceError)

_DISK_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO, errno.ESTALE}
_S3_CLIENT = {"boto3", "botocore", "s3transfer"}


class Outage(StrEnum):
    DATABASE = "The database is not available."
    STORE = "The file store is not available, or is full."


def outage_behind(error: BaseException) -> Outage | None:
    if isinstance(error, DATABASE_OUTAGES):
        return Outage.DATABASE
    if type(error).__module__.partition(".")[0] in _S3_CLIENT:
        return Outage.STORE
    if isinstance(error, OSError) and (error.errno in _DISK_FAULTS or _raised_by_storage(error)):
        return Outage.STORE
    return None


def _raised_by_storage(error: OSError) -> bool:
    """Judges by the traceback, since storage has no error class and parsers raise OSError too."""
    owners = (frame.f_locals.get("self") for frame, _ in walk_tb(error.__traceback__))
    return any(issubclass(type(owner), Storage | File) for owner in owners)
