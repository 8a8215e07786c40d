"""What the commands give back: immutable records whose attributes are their JSON keys."""
