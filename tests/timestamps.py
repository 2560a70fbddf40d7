"""A stand-in for an RFC 3161 time-stamp authority, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import keys, tsp, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from cryptography.x509 import ExtendedKeyUsageOID
from pyhanko.sign.timestamps import DummyTimeStamper

from tests.certificates import identity


def stamping_identity(issuer=None):
    purpose = ExtendedKeyUsageOID.TIME_STAMPING
    return identity("Stand-in time-stamp authority", issuer, purpose=purpose, with_rsa=True)


@contextmanager
def timestamp_authority(signer=None, *, time=None, status=200, answer=None):
    """Yields its address. `answer(stamp, request)` returns what to send in place of a stamp."""
    signer = signer or stamping_identity()
    key = signer.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    certificate = x509.Certificate.load(signer.certificate.public_bytes(Encoding.DER))
    stamper = DummyTimeStamper(certificate, keys.PrivateKeyInfo.load(key), fixed_dt=time)

    def stamp(request):
        return stamper.request_tsa_response(request).dump()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            body = answer(stamp, request) if answer else stamp(request)
            self.send_response(status)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
            thread.join()
