"""Boards, their free stretches, and what fits on them."""
