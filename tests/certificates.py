"""Keys and certificates made on the spot."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, pkcs12

DAY = timedelta(days=1)


@dataclass
class Identity:
    key: object
    certificate: x509.Certificate
    chain: list

    @property
    def pkcs12(self):
        parts = (self.key, self.certificate, self.chain)
        return pkcs12.serialize_key_and_certificates(None, *parts, NoEncryption())

    def saved(self, path, encoding=Encoding.PEM):
        path.write_bytes(self.certificate.public_bytes(encoding))
        return path


def identity(name, issuer=None, *, ca=False, purpose=None, life=(-DAY, DAY), with_rsa=False):
    """`life` is the certificate's start and end, from now."""
    key = (
        rsa.generate_private_key(65537, 2048)
        if with_rsa
        else ec.generate_private_key(ec.SECP256R1())
    )
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (datetime.now(UTC) + each for each in life)
    issuer_name = issuer.certificate.subject if issuer else subject
    serial = x509.random_serial_number()
    builder = x509.CertificateBuilder(issuer_name, subject, key.public_key(), serial, start, end)
    builder = builder.add_extension(x509.BasicConstraints(ca, None), critical=True)
    if purpose:
        builder = builder.add_extension(x509.ExtendedKeyUsage([purpose]), critical=True)
    certificate = builder.sign(issuer.key if issuer else key, hashes.SHA256())
    return Identity(key, certificate, [issuer.certificate, *issuer.chain] if issuer else [])
