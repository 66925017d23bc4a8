"""Comparisons with sources outside larzeh. `python -m validation` writes docs/validation.md from them."""
