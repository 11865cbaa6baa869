"""Turn a floating-point certificate into an exact one. See docs/repair.md."""
