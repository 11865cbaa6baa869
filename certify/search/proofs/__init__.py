"""Builders of certificate data. Untrusted: the kernel checks all that they make."""
