"""Runs every method that applies to a model, and measures each against the finite elements."""
