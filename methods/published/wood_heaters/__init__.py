"""Wood heaters: EPA Methods 5G and 5H, from 40 CFR 60 Appendix A-3 (2019)."""

from methods.published.wood_heaters import stack, tunnel

METHODS = (tunnel.METHOD, stack.METHOD)
