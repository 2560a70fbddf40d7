"""Keeps Python's garbage collector out of work whose objects all live to its end."""

import gc


class Paused:
    """Pauses the garbage collector, which would search the growing trees again and again.

    It serves every thread, so only the one that found it running starts it again.
    """

    def __enter__(self) -> None:
        self._found_running = gc.isenabled()
        if self._found_running:
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._found_running:
            gc.enable()
