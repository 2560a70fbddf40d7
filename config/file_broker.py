"""A Kombu transport of one file for each message.

Kombu's own filesystem transport can read a message that is half written, and stops for good if
its table of queues is damaged. Here nothing else is on disk, and any of it may be lost.
"""

import logging
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads

logger = logging.getLogger(__name__)


class Channel(virtual.Channel):  # type: ignore[misc]
    do_restore = False

    @property
    def _folder(self) -> Path:
        return Path(self.connection.client.transport_options["folder"])

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        name = self._folder / f"{time.time_ns()}_{uuid.uuid4().hex}"
        try:
            name.write_text(dumps(payload))
            name.rename(f"{name}.{queue}.msg")
        finally:
            name.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for file in sorted(self._folder.glob(f"*.{queue}.msg")):
            try:
                content = file.read_bytes()
                file.unlink()
            except OSError:  # another worker has taken it
                continue
            try:
                payload = loads(content)
                self.Message(payload, channel=self).decode()
            except Exception as error:  # damage can raise anything
                logger.warning("The damaged message %s is dropped: %r", file.name, error)
            else:
                return payload
        raise Empty


class Transport(virtual.Transport):  # type: ignore[misc]
    Channel = Channel
    driver_type = driver_name = "filesystem"
    polling_interval = 0.2
