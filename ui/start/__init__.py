"""The page shown while nothing is open."""
