"""The generating-function theory of outbreaks, and message passing on a given network."""
