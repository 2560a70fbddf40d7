"""What would stop a report at its signing, said while it is still easy to mend."""

import ipaddress
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.urls import reverse

from accounts import two_factor
from accounts.models import Membership, User
from accounts.roles import Can
from labweights.forewarnings import of_programme as of_the_lab
from reports import keys
from reports.drafting import Drafting


@dataclass(frozen=True)
class Forewarning:
    text: str
    # Where it is mended, if that is on a page.
    url: str = ""


def forewarnings(drafting: Drafting, user: User, site: str) -> list[Forewarning]:
    """`site` is the address that a new draft's QR code would have."""
    found = [Forewarning(*each) for each in of_the_lab(drafting.report.programme, user)]
    found += _of_the_firm(drafting)
    if warning := unreachable(site):
        found.append(Forewarning(warning))
    return found


def unreachable(site: str) -> str:
    """A warning if whoever reads the report could not open this address, and otherwise empty."""
    host = urlsplit(site).hostname or ""
    try:
        address = ipaddress.ip_address(host)
        own, private = address.is_loopback or address.is_unspecified, address.is_private
    except ValueError:
        own = host == "localhost" or host.endswith(".localhost")
        private = bool(host) and ("." not in host or host.endswith(".local"))
    if not (own or private):
        return ""
    return (
        f"The report's QR code points to {site}, which opens only "
        f"{'on the computer that runs Fluebook' if own else 'inside your own network'}. "
        "A signed report cannot be changed. For a code that the client and the agency can follow, "
        "set FLUEBOOK_URL to the site's public address and render the draft again."
    )


def _of_the_firm(drafting: Drafting) -> Iterator[Forewarning]:
    firm = drafting.report.programme.firm
    members = list(Membership.objects.filter(organisation=firm).select_related("user"))
    signatories = [each.user for each in members if each.role in Can.SIGN.value]
    drafters = {each.user_id for each in members if each.role in Can.DRAFT.value}
    if not signatories:
        text = "Nobody in the firm is a signatory. An admin can give someone that role."
        yield Forewarning(text, firm.get_absolute_url())
    elif firm.signing_needs_two_factor and not any(map(two_factor.is_on, signatories)):
        text = "The firm requires two-factor for signing, and no signatory has turned it on."
        yield Forewarning(text, reverse("account"))
    if drafting.needs_approval and len(drafters) < 2:
        text = (
            "A second person must approve the draft, and the firm has nobody else who can. "
            "Invite a manager or a signatory, or change the firm's rules."
        )
        yield Forewarning(text, firm.get_absolute_url())
    try:
        keys.refuse_if_expired(firm.signing_keys.last())
    except keys.UnusableKey as error:
        yield Forewarning(str(error), firm.get_absolute_url())
