"""Signing a PDF, with an RFC 3161 time stamp if there is an authority to ask."""

import io

from asn1crypto import cms
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko.sign.validation import generic_cms
from pyhanko_certvalidator import ValidationContext

TIMESTAMP_SECONDS = 15


class TimestampError(RuntimeError):
    """Its message is for users. It omits the address, which may hold a password."""


def sign_pdf(pdf: bytes, pkcs12: bytes, signatory: str, timestamp_url: str = "") -> bytes:
    """A PAdES signature (B-B, or B-T if stamped) that certifies all and allows no later change."""
    metadata = signers.PdfSignatureMetadata(
        field_name="Signatory",
        name=signatory,
        reason="Certification of the test report",
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    signer = signers.SimpleSigner.load_pkcs12_data(pkcs12, other_certs=())
    authority = _Authority(timestamp_url, timeout=TIMESTAMP_SECONDS) if timestamp_url else None
    signed = io.BytesIO()
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    signers.sign_pdf(writer, metadata, signer, timestamper=authority, output=signed)
    return signed.getvalue()


class _Authority(HTTPTimeStamper):
    """pyHanko embeds a token unchecked, and a bad one would spoil a report for good."""

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            status = await generic_cms.validate_tst_signed_data(
                token["content"],
                ValidationContext(trust_roots=[]),
                lambda algorithm: message_digest if algorithm == md_algorithm else b"",
            )
        except Exception as error:  # parsing a stranger's ASN.1 can raise anything
            raise TimestampError(f"The time-stamp authority {_fault(error)}.") from error
        if not (status["intact"] and status["valid"]):
            raise TimestampError("The time-stamp authority sent a stamp that does not verify.")
        return token


def _fault(error: Exception) -> str:
    cause = error.__cause__
    if isinstance(error, TimestampRequestError):
        status = getattr(cause, "status", None)
        if isinstance(cause, TimeoutError):
            return f"did not answer within {TIMESTAMP_SECONDS} seconds"
        if status and status >= 400:
            return f"refused the request (HTTP {status})"
        if cause and status is None:
            return "could not be reached"
        if "refused" in str(error):
            return "refused the request"
    return "sent an answer that is not a time stamp for this report"
