"""Each report's PDFs have a folder of their own, so that those left by a fault can be found."""

import logging

from django.core.files.storage import default_storage

from core.outage_causes import outage_behind

logger = logging.getLogger(__name__)


def remove_strays(folder: str, keep: str = "") -> None:
    """Deletes the folder's PDFs except `keep`. An outage is ignored, as strays are never served."""
    try:
        for name in default_storage.listdir(folder)[1]:
            if name.endswith(".pdf") and f"{folder}/{name}" != keep:
                default_storage.delete(f"{folder}/{name}")
    except FileNotFoundError:
        return
    except Exception as error:
        if not outage_behind(error):
            raise
        logger.warning("Unused files may be left in %s: %r", folder, error)
