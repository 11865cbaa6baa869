"""Certificates of version 2: theorems about a statement as it was written."""
