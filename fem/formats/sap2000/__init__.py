"""Reads the frame models that SAP2000 exports as text (.s2k and .$2k)."""
