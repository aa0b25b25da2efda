"""Pickles of release 0.2.0 name these classes here."""

from .._modelling import Change, Explanation, Member, Relaxation

__all__ = ["Change", "Explanation", "Member", "Relaxation"]
