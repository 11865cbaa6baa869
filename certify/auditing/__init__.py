"""A file of published claims in; a verdict and a certificate for each out. See docs/audit.md."""
