"""The optimisers and the proof of how good a plan is."""
