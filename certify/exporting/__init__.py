"""Proof artifacts for papers, made from a verdict of the kernel."""
