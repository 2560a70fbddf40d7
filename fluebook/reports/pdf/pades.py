import io

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers


def sign_pdf(pdf: bytes, pkcs12: bytes, signatory: str) -> bytes:
    """A PAdES B-B signature that certifies the whole document and allows no later change."""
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
    signed = io.BytesIO()
    signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), metadata, signer, output=signed)
    return signed.getvalue()
