"""Parametric studies: a study file gives cases, each case runs alone, and they make one table."""
