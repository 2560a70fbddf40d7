"""A second signature by the same key, over every byte of the file but its own.

A PDF signature leaves out the place where it is written. Padding, chain certificates and the time
stamp are all there, and could be changed or removed unnoticed. The seal is an unsigned CMS
attribute, which other PDF software ignores.
"""

from asn1crypto import cms, core
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils

OID = "2.25.136028906035983770008640620254348072671"


def sealed(pdf: bytes, gap: slice, key: object) -> bytes:
    """`gap` is where the signature's hex digits are, within their angle brackets."""
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise ValueError("The key must be RSA or ECDSA.")
    width = (key.key_size + 7) // 8 * (1 if isinstance(key, rsa.RSAPrivateKey) else 2)
    container = cms.ContentInfo.load(bytes.fromhex(pdf[gap].decode()))
    signer = container["content"]["signer_infos"][0]
    others = list(signer["unsigned_attrs"] or ())

    def with_seal(value: bytes) -> bytes:
        attribute = cms.CMSAttribute({"type": OID, "values": [core.OctetString(value)]})
        signer["unsigned_attrs"] = cms.CMSAttributes([*others, attribute])
        digits: bytes = _hex(container.dump()).ljust(gap.stop - gap.start, b"0")
        if len(digits) > gap.stop - gap.start:
            raise ValueError("The signature has no room for its seal.")
        return pdf[: gap.start] + digits + pdf[gap.stop :]

    return with_seal(_signature(key, with_seal(bytes(width)), width))


def holds(pdf: bytes, gap: slice, signer: cms.SignerInfo, key: object) -> bool:
    seals = [each for each in signer["unsigned_attrs"] or () if each["type"].dotted == OID]
    if len(seals) != 1:
        return False
    value = core.OctetString.load(seals[0]["values"][0].dump()).native
    digits = pdf[gap].replace(_hex(value), _hex(bytes(len(value))), 1)
    message = pdf[: gap.start] + digits + pdf[gap.stop :]
    try:
        if isinstance(key, rsa.RSAPublicKey):
            key.verify(value, message, padding.PKCS1v15(), hashes.SHA256())
            return True
        if isinstance(key, ec.EllipticCurvePublicKey):
            half = len(value) // 2
            r, s = int.from_bytes(value[:half]), int.from_bytes(value[half:])
            key.verify(utils.encode_dss_signature(r, s), message, ec.ECDSA(hashes.SHA256()))
            return 2 * s < key.curve.group_order
    except InvalidSignature:
        pass
    return False


def _signature(
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, message: bytes, width: int
) -> bytes:
    if isinstance(key, rsa.RSAPrivateKey):
        return key.sign(message, padding.PKCS1v15(), hashes.SHA256())
    r, s = utils.decode_dss_signature(key.sign(message, ec.ECDSA(hashes.SHA256())))
    s = min(s, key.curve.group_order - s)  # both verify, so only the lower is allowed
    return r.to_bytes(width // 2) + s.to_bytes(width // 2)


def _hex(data: bytes) -> bytes:
    return data.hex().upper().encode()
