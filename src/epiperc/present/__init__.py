"""Results as text, tables, pictures and pages. Nothing here computes an answer."""
