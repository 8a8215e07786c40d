"""Turn files and Python objects into a network or a model. Nothing below this layer knows of files.

A file goes through `unpacking` and `decoding` to become a `Document`. `files` picks the reader of
its format, and every reader returns a `Listing` of pairs, from which the network is built.
"""
