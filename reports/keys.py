"""Signing keys: checked on the way in, encrypted at rest, made up when a firm has none."""

from collections.abc import Sequence
from datetime import timedelta

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.fernet import InvalidToken
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.utils import timezone

from accounts.models import Organisation
from core.vault import vault
from reports import key_files
from reports.models import SigningKey

PrivateKey = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

_GENERATED_LIFE = timedelta(days=3650)
_SHORTEST_RSA = 2048


class UnusableKey(ValueError):
    pass


def unseal(key: SigningKey) -> bytes:
    try:
        return vault().decrypt(bytes(key.sealed))
    except InvalidToken:
        raise UnusableKey(
            "The signing key cannot be decrypted, because the installation's vault key has "
            "changed. Restore that, or upload the signing key again."
        ) from None


def from_pkcs12(firm: Organisation, archive: bytes, passphrase: str) -> SigningKey:
    if key_files.rounds_in(archive) > key_files.MOST_ROUNDS:
        raise UnusableKey(
            f"The file's passphrase takes over {key_files.MOST_ROUNDS:,} rounds to try. "
            "Export it again with fewer."
        )
    try:
        private, certificate, chain = pkcs12.load_key_and_certificates(
            archive, passphrase.encode() or None
        )
    except (ValueError, UnsupportedAlgorithm):
        raise UnusableKey(
            "The passphrase is wrong, or this is not a PKCS#12 (.p12 or .pfx) file."
        ) from None
    if private is None or certificate is None:
        raise UnusableKey("The file must hold both a private key and its certificate.")
    if not isinstance(private, PrivateKey):
        raise UnusableKey("The key must be RSA or ECDSA, which PDF readers can verify.")
    if isinstance(private, rsa.RSAPrivateKey) and private.key_size < _SHORTEST_RSA:
        raise UnusableKey(f"An RSA key must have at least {_SHORTEST_RSA} bits.")
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= timezone.now() <= end:
        raise UnusableKey(f"The certificate is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}.")
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (
            usage.digital_signature or usage.content_commitment
        ):
            raise UnusableKey("The certificate's key usage does not allow signing.")
    return _sealed(firm, private, certificate, chain)


def generate(firm: Organisation) -> SigningKey:
    private = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    short_name = firm.name.encode()[:50].decode(errors="ignore")  # a common name holds 64 bytes
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, f"{short_name} (self-signed)")])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = timezone.now()
    certificate = (
        x509.CertificateBuilder(name, name, private.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _GENERATED_LIFE)
        .add_extension(usage, critical=True)
        .sign(private, hashes.SHA256())
    )
    return _sealed(firm, private, certificate, [])


def _sealed(
    firm: Organisation,
    private: PrivateKey,
    certificate: x509.Certificate,
    chain: Sequence[x509.Certificate],
) -> SigningKey:
    archive = pkcs12.serialize_key_and_certificates(
        None, private, certificate, chain, serialization.NoEncryption()
    )
    return SigningKey(
        firm=firm,
        sealed=vault().encrypt(archive),
        subject=certificate.subject.rfc4514_string(),
        issuer=certificate.issuer.rfc4514_string(),
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(),
        expires=certificate.not_valid_after_utc,
        self_signed=certificate.issuer == certificate.subject,
    )


def refuse_if_expired(key: SigningKey | None) -> None:
    if key and key.expired:
        raise UnusableKey(
            f"The firm's signing key expired on {key.expires:%Y-%m-%d}. "
            "An admin can upload another."
        )


def key_for(firm: Organisation) -> SigningKey:
    key = firm.signing_keys.last()
    refuse_if_expired(key)
    if key is None:
        key = generate(firm)
        key.save()
    return key
