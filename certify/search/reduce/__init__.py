"""Reductions: each maps a model to simpler models, and knows the way back."""
