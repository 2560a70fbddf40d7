import logging


class WithoutTraceback(logging.Filter):
    """Drops the traceback of errors that any internet scanner can cause and one line explains."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.exc_info = None
        return True
