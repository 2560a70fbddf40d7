"""Checks, offline, whether a certificate chained to a trusted root at a given time."""

import asyncio
import contextlib
import ssl
from collections.abc import Sequence
from datetime import datetime

from asn1crypto import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509 import load_der_x509_certificate, load_pem_x509_certificates
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathBuildingError, PathError, ValidationError


def certificates_in(data: bytes) -> list[x509.Certificate]:
    """From PEM or DER. Anything else raises `ValueError`."""
    pem = b"-----BEGIN" in data
    found = load_pem_x509_certificates(data) if pem else [load_der_x509_certificate(data)]
    return [x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in found]


def system_roots() -> list[x509.Certificate]:
    roots = []
    for encoded in ssl.create_default_context().get_ca_certs(binary_form=True):
        with contextlib.suppress(ValueError):  # one odd root must not disable the rest
            root = x509.Certificate.load(encoded)
            if root.subject.hashable and root.public_key.dump():
                roots.append(root)
    return roots


def in_date(certificate: x509.Certificate, moment: datetime) -> bool:
    return bool(certificate.not_valid_before <= moment <= certificate.not_valid_after)


def distrust(
    certificate: x509.Certificate,
    chain: Sequence[x509.Certificate],
    roots: Sequence[x509.Certificate],
    moment: datetime,
    *,
    stamping: bool = False,
) -> str:
    """Why the certificate is not trusted; empty if it is."""
    if not in_date(certificate, moment):
        return "it was not valid at that time"
    if not _fit(certificate, stamping):
        return f"it was not issued for {'time stamps' if stamping else 'signing documents'}"
    context = ValidationContext(trust_roots=roots, moment=moment, allow_fetching=False)
    try:
        asyncio.run(CertificateValidator(certificate, chain, context).async_validate_path())
    except (PathError, ValidationError) as error:
        if certificate.self_issued:
            return "it is self-signed, so anyone could have made it"
        if isinstance(error, PathBuildingError):
            return "it does not lead to a trusted root"
        return f"its chain is not valid ({error})"
    return ""


def _fit(certificate: x509.Certificate, stamping: bool) -> bool:
    usage, extended = certificate.key_usage_value, certificate.extended_key_usage_value
    purposes = set(extended.native if extended else ())
    if usage and not usage.native & {"digital_signature", "non_repudiation"}:
        return False
    if stamping:
        return "time_stamping" in purposes
    # The system's roots vouch for any web site, which says nothing of who may sign a report.
    return not ("server_auth" in purposes and purposes <= {"server_auth", "client_auth"})
