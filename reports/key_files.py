"""How much work a PKCS#12 file asks for. The file sets that itself, and OpenSSL would do it all."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from asn1crypto import pkcs12

MOST_BYTES = 200_000
MOST_ROUNDS = 10_000_000

_UNREADABLE = (ValueError, TypeError, LookupError)


def rounds_in(archive: bytes) -> int:
    """The rounds of key derivation that the file shows without its passphrase."""
    total = 0
    with suppress(*_UNREADABLE):
        pfx = pkcs12.Pfx.load(archive)
        with suppress(*_UNREADABLE):
            total += abs(pfx["mac_data"]["iterations"].native)
        for algorithm in _encryptions(pfx):
            with suppress(*_UNREADABLE):
                total += abs(algorithm.kdf_iterations)
    return total


def _encryptions(pfx: Any) -> Iterator[Any]:
    for safe in pfx.authenticated_safe:
        if safe["content_type"].native == "encrypted_data":
            yield safe["content"]["encrypted_content_info"]["content_encryption_algorithm"]
        elif safe["content_type"].native == "data":
            for bag in pkcs12.SafeContents.load(safe["content"].native):
                if bag["bag_id"].native == "pkcs8_shrouded_key_bag":
                    yield bag["bag_value"]["encryption_algorithm"]
