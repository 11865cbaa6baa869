"""Text, SymPy and each file format, read as a problem. A reader refuses what it does not understand."""
