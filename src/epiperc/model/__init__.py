"""What is assumed: distributions, transmission rules, groups and strategies."""
