"""Stand-ins on loopback for the servers that workers call."""

import email
import threading
from contextlib import contextmanager
from socketserver import StreamRequestHandler, TCPServer

from tests.services import wait_for


class Gate:
    """Holds a worker at the time-stamp authority: its PDF is rendered, and not yet signed."""

    def __init__(self):
        self.broken = False
        self._open, self._reached = threading.Event(), threading.Event()
        self._open.set()

    def answer(self, stamp, request):
        self._reached.set()
        self._open.wait()
        return b"Out of order" if self.broken else stamp(request)

    @contextmanager
    def holding(self, start):
        """Calls `start`, and enters once a worker has arrived."""
        self._reached.clear()
        self._open.clear()
        try:
            start()
            wait_for(self._reached.is_set, 300)
            yield
        finally:
            self._open.set()


@contextmanager
def mail_server():
    """Yields its port, and the subjects that it has taken."""
    subjects = []

    class Handler(StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 Ready\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354 Go on\r\n")
                    message = b"".join(iter(self.rfile.readline, b".\r\n"))
                    subjects.append(email.message_from_bytes(message)["Subject"])
                self.wfile.write(b"250 Done\r\n")

    with TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.server_address[1], subjects
        finally:
            server.shutdown()
