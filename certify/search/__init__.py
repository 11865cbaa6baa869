"""Untrusted: from a problem to a certificate. A bug here costs an `undecided`, never a false theorem."""
