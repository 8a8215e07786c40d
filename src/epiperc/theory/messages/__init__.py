"""Message passing along the contacts of one network. Importing this loads Numba."""

from epiperc.theory.messages.passing import Risks, pass_messages

__all__ = ["Risks", "pass_messages"]
