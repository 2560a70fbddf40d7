"""Which proxy is trusted to give a caller's address. Waitress strips such headers from others."""

import ipaddress
import os
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from config import environment


def proxy_options() -> dict[str, Any]:
    if not (proxy := os.environ.get("FLUEBOOK_TRUSTED_PROXY", "").strip()):
        return {}
    try:
        trusted = proxy if proxy == "*" else str(ipaddress.ip_address(proxy))
    except ValueError:
        raise ImproperlyConfigured(
            f"FLUEBOOK_TRUSTED_PROXY must be one IP address, or *, not “{proxy}”."
        ) from None
    if not (count := environment.whole_number("FLUEBOOK_PROXY_COUNT", 1)):
        raise ImproperlyConfigured("FLUEBOOK_PROXY_COUNT must be at least 1.")
    return {
        "trusted_proxy": trusted,
        "trusted_proxy_count": count,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
