"""Problems with exp, log, sin, cos, atan and powers."""

MAX_VARIABLES = 9
"""In one cell. More can only be independent terms, or be fixed by equations."""
