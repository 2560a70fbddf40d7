"""Dilution sampling: ISO 25597's dilution train, and the protocol that it grew from."""

from methods.published.dilution import iso, protocol

METHODS = (iso.METHOD, protocol.METHOD)
