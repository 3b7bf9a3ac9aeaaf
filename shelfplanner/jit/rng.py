"""Random numbers for kernels. The state is passed in, so no result depends on the thread that runs it."""

import numpy as np
from numpy.typing import NDArray

from shelfplanner.arrays import whole
from shelfplanner.jit.compiler import inner

Rng = NDArray[np.uint64]


def new_rng(*seeds: int, streams: int = 1) -> Rng:
    """The state of `streams` generators. Each one-element slice is a stream of its own."""
    return np.random.SeedSequence(seeds).generate_state(streams, np.uint64).astype(np.uint64)


@inner
def bits(rng: Rng) -> int:
    """53 random bits, by SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    z = rng[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return whole((z ^ (z >> np.uint64(31))) >> np.uint64(11))


@inner
def uniform(rng: Rng) -> float:
    """From 0 up to but not including 1."""
    return bits(rng) * 2.0**-53


@inner
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)
