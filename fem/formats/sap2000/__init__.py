"""Reads the frame models that SAP2000 exports as text (.s2k and .$2k)."""

from fem.formats.sap2000.reader import read_keys

__all__ = ["read_keys"]
