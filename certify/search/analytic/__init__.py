"""Problems with exp, log, sin, cos, atan and powers."""
