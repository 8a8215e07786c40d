"""Who is in contact with whom: the array-backed network, its figures and its generators."""
