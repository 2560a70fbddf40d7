"""Whether a PDF is, byte for byte, what was signed; and by whom, and when."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from asn1crypto import cms, x509
from cryptography.hazmat.primitives.serialization import load_der_public_key
from pyhanko.pdf_utils.generic import parse_pdf_date
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pypdf import PdfReader

from reports.pdf import seal
from reports.pdf.trust import distrust, in_date

_STAMP = "signature_time_stamp_token"
_DIGESTS = ("sha256", "sha384", "sha512")
# Some authorities still sign their stamps with SHA-1. Such a stamp is read, but not trusted.
_WEAK_DIGESTS = ("sha1", "sha224")


class BadSignature(Exception):
    pass


@dataclass(frozen=True)
class Certificate:
    subject: str
    issuer: str
    sha256: str
    trusted: bool
    distrust: str


@dataclass(frozen=True)
class Stamp:
    time: datetime
    certificate: Certificate


@dataclass(frozen=True)
class Signature:
    name: str
    claimed_time: datetime
    certificate: Certificate
    stamp: Stamp | None


def check_signature(
    pdf: bytes, reader: PdfReader, roots: Sequence[x509.Certificate]
) -> tuple[Signature | None, list[str]]:
    """The signature, or None if it does not match the signed bytes, and any problems found."""
    try:
        return _check(pdf, reader, roots)
    except BadSignature as error:
        return None, [str(error)]
    except Exception:  # parsing damaged PDF or ASN.1 can raise anything
        return None, ["The signature is damaged, and cannot be read."]


def _check(
    pdf: bytes, reader: PdfReader, roots: Sequence[x509.Certificate]
) -> tuple[Signature, list[str]]:
    first, *later = _signatures(reader)
    origin, start, stop, length = (int(each) for each in first["/ByteRange"])
    end = stop + length
    if not 0 == origin < start < stop <= end <= len(pdf):
        raise BadSignature("The file is not the length that was signed: it has been changed.")
    gap = slice(start + 1, stop - 1)
    signed_data = cms.ContentInfo.load(bytes.fromhex(pdf[gap].decode()))["content"]
    (signer,) = signed_data["signer_infos"]
    certificates = extract_certificate_info(signed_data)
    own = certificates.signer_cert
    if not _signs(signed_data, "data", pdf[:start] + pdf[stop:end], _DIGESTS):
        raise BadSignature("The file has been changed since it was signed.")
    if not seal.holds(pdf[:end], gap, signer, load_der_public_key(own.public_key.dump())):
        raise BadSignature("The signature has been altered, or was not made by Fluebook.")

    if end < len(pdf):
        # Bytes added later can change the signature's name and time, so neither is shown.
        added = "another signature" if later else f"{len(pdf) - end} more byte(s)"
        raise BadSignature(
            f"Something was added after signing: {added}. Only the first {end} bytes were signed."
        )
    stamp = _stamp(signer, roots)
    claimed = parse_pdf_date(str(first["/M"])).astimezone(UTC)
    moment = stamp.time if stamp and stamp.certificate.trusted else claimed
    problems = [] if in_date(own, moment) else ["The certificate was not valid when it signed."]
    certificate = _described(own, distrust(own, certificates.other_certs, roots, moment))
    return Signature(str(first.get("/Name", "")), claimed, certificate, stamp), problems


def _signatures(reader: PdfReader) -> list[Any]:
    """In the order in which they were made."""
    catalogue: Any = reader.root_object
    has_fields = "/AcroForm" in catalogue and "/Fields" in catalogue["/AcroForm"]
    fields = [each.get_object() for each in catalogue["/AcroForm"]["/Fields"]] if has_fields else []
    found = [each["/V"] for each in fields if each.get("/FT") == "/Sig" and "/V" in each]
    if not found:
        raise BadSignature("The report is not signed. A draft has no signature.")
    return sorted(found, key=lambda each: sum(each["/ByteRange"][2:]))


def _signs(signed_data: cms.SignedData, kind: str, message: bytes, digests: Sequence[str]) -> bool:
    (signer,) = signed_data["signer_infos"]
    algorithm = signer["digest_algorithm"]["algorithm"].native
    if algorithm not in digests:
        return False
    certificate = extract_certificate_info(signed_data).signer_cert
    digest = hashlib.new(algorithm, message).digest()
    return all(validate_sig_integrity(signer, certificate, kind, digest))


def stamped_time(token: cms.SignedData, digests: Mapping[str, bytes]) -> datetime | None:
    """None, unless the token is intact and stamps one of these digests, given by algorithm."""
    content = token["encap_content_info"]["content"]
    imprint = content.parsed["message_imprint"].native
    if imprint["hashed_message"] != digests.get(imprint["hash_algorithm"]["algorithm"]):
        return None
    if not _signs(token, "tst_info", bytes(content), _DIGESTS + _WEAK_DIGESTS):
        return None
    time: datetime = content.parsed["gen_time"].native
    return time.astimezone(UTC)


def _stamp(signer: cms.SignerInfo, roots: Sequence[x509.Certificate]) -> Stamp | None:
    stamps = [each for each in signer["unsigned_attrs"] if each["type"].native == _STAMP]
    if not stamps:
        return None
    token = stamps[0]["values"][0]["content"]
    signature = signer["signature"].native
    time = stamped_time(token, {name: hashlib.new(name, signature).digest() for name in _DIGESTS})
    if time is None:
        raise BadSignature("The time stamp is not a valid stamp of this signature.")
    certificates = extract_certificate_info(token)
    own = certificates.signer_cert
    reason = distrust(own, certificates.other_certs, roots, time, stamping=True)
    if token["signer_infos"][0]["digest_algorithm"]["algorithm"].native in _WEAK_DIGESTS:
        reason = "it signed with a weak digest"
    return Stamp(time, _described(own, reason))


def _described(certificate: x509.Certificate, reason: str) -> Certificate:
    subject, issuer = certificate.subject.human_friendly, certificate.issuer.human_friendly
    return Certificate(subject, issuer, certificate.sha256.hex(), not reason, reason)
