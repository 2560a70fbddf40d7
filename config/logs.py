import logging


class WithoutTraceback(logging.Filter):
    """For what any scanner on the internet can set off, and one line explains."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.exc_info = None
        return True
