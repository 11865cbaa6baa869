"""Search over cases that learns from conflicts."""
