"""A proxy that ends TLS, and a mail server, both on loopback."""

import email
import email.policy
import http.client
import socketserver
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from tests.certificates import identity


@contextmanager
def _serving(server):
    server.daemon_threads = True
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with server:
        try:
            yield server
        finally:
            server.shutdown()


class _Forwarder(BaseHTTPRequestHandler):
    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = dict(self.headers) | {"X-Forwarded-Proto": "https"}
        headers["X-Forwarded-For"] = self.client_address[0]
        upstream = http.client.HTTPConnection(self.server.upstream)
        upstream.request(self.command, self.path, body, headers)
        answer = upstream.getresponse()
        self.send_response_only(answer.status)
        for name, value in answer.getheaders():
            if name.lower() not in ("transfer-encoding", "connection"):
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer.read())
        upstream.close()

    do_GET = do_POST = forward


def tls_proxy(folder):
    """Set its `upstream` to the host and port behind it."""
    own = identity("localhost")
    key = own.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    (folder / "proxy.key").write_bytes(key)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(own.saved(folder / "proxy.pem"), folder / "proxy.key")
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Forwarder)
    server.socket = context.wrap_socket(server.socket, True, do_handshake_on_connect=False)
    server.handle_error = lambda *_: None  # a browser drops its first try at an unknown certificate
    return _serving(server)


class _Mailbox(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for command in self.rfile:
            if command.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.inbox.append(
                    email.message_from_bytes(content, policy=email.policy.default)
                )
            self.wfile.write(
                b"221 bye\r\n" if command.upper().startswith(b"QUIT") else b"250 ok\r\n"
            )


def mail_server():
    server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Mailbox)
    server.inbox = []
    return _serving(server)
