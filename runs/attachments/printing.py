"""Picks the attachments for the report. No other code lets an attachment leave the firm."""

import base64

from methods.output.result import PrintedAttachment
from projects.models import StackTest
from runs.attachments.models import Attachment


def for_report(test: StackTest) -> list[PrintedAttachment]:
    """Pictures are included whole, so that a report's fingerprint covers them."""
    marked = Attachment.objects.filter(run__in=test.runs.all(), audience=Attachment.Audience.REPORT)
    return [
        {
            "run": each.run.label,
            "title": each.title,
            "text": each.text,
            "rows": each.rows,
            "jpeg": base64.b64encode(each.picture_bytes()).decode() if each.picture else "",
        }
        for each in marked.select_related("run").order_by("run", "id")
    ]
