"""Domains, trail, propagation queue and clause store."""
