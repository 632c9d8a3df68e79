"""Exact plane geometry, on numpy and scipy alone."""
