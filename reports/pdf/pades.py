"""Signing a PDF, with an RFC 3161 time stamp if there is an authority to ask."""

import io
from datetime import UTC, datetime, timedelta

from asn1crypto import cms, tsp
from cryptography.hazmat.primitives.serialization.pkcs12 import load_pkcs12
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError

from reports.pdf.seal import sealed
from reports.pdf.signature_check import stamped_time

TIMESTAMP_SECONDS = 15

_GREATEST_SKEW = timedelta(hours=1)


class TimestampError(RuntimeError):
    """The message is for users. It omits the authority's URL, which may hold a password."""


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
    _, start, stop, _ = PdfFileReader(signed).embedded_signatures[-1].byte_range
    return sealed(signed.getvalue(), slice(start + 1, stop - 1), load_pkcs12(pkcs12, None).key)


class _Authority(HTTPTimeStamper):
    """Checks the time stamp, because pyHanko would embed a bad one in the signed report."""

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            time = stamped_time(token["content"], {md_algorithm: message_digest})
            on_time = time and abs(time - datetime.now(UTC)) <= _GREATEST_SKEW
        except TimestampError:
            raise
        except Exception as error:  # parsing untrusted ASN.1 can raise anything
            raise TimestampError(f"The time-stamp authority {_fault(error)}.") from error
        if time is None:
            raise TimestampError("The time-stamp authority sent a stamp that does not verify.")
        if not on_time:
            raise TimestampError(
                f"The time-stamp authority says that it is {time:%Y-%m-%d %H:%M} UTC. "
                "Its clock or this server's is wrong."
            )
        return token

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        response = await super().async_request_tsa_response(req)
        # A refusal has no token, and asn1crypto cannot parse a whole response without one.
        status = tsp.PKIStatusInfo.load(response.contents)
        if status["status"].native != "granted":
            reasons = ", ".join(sorted(status["fail_info"].native or ())).replace("_", " ")
            raise TimestampError(
                f"The time-stamp authority refused the request ({reasons or 'no reason given'})."
            )
        return response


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
    return "sent an answer that is not a time stamp for this report"
