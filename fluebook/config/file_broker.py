"""Kombu's filesystem transport, made safe against reading a message while it is being written."""

import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):  # type: ignore[misc]
    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:
        name = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4().hex}"
        name.write_text(dumps(payload))
        name.rename(f"{name}.{queue}.msg")


class Transport(filesystem.Transport):  # type: ignore[misc]
    Channel = Channel
