"""Immutable results, and the tables that are made from them when first asked for."""
