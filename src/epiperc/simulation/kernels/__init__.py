"""Compiled loops on plain arrays. They check nothing and allocate nothing."""
