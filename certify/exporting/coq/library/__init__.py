"""The Coq lemmas that each exported file carries, so that it needs the standard library alone."""
