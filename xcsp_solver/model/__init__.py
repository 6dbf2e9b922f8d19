"""Turns an Instance into a Network."""
