"""The source of the stand-alone checker, which `script.py` joins into one file.

It is written from `docs/certificate-format.md`, and uses the standard library and nothing of `certify`.
The joined parts share one namespace, so no two define the same name, and each imports names without renaming.
"""
