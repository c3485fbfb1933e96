"""The weights of the drivers of land cover change, by MICMAC."""

from dataclasses import dataclass

import numpy as np

from rodal.core.arrays import Array, Ints

MOST_POWERS = 8


@dataclass(frozen=True, slots=True)
class DriverWeights:
    """The row sums and column sums of one power of a matrix of influences, as exact whole numbers."""

    influence: Array
    dependence: Array
    power: int

    def classes(self) -> list[str]:
        """Class each driver as autonomous, result, determinant or key. A value at its axis's mean counts as high."""
        high = (values * len(values) >= values.sum() for values in (self.influence, self.dependence))
        names = (("autonomous", "result"), ("determinant", "key"))
        return [names[bool(influential)][bool(dependent)] for influential, dependent in zip(*high, strict=True)]

    def rankings(self) -> list[list[int]]:
        """Rank the drivers by influence and by dependence; ties share a rank."""
        return [np.unique(values, return_inverse=True)[1].tolist() for values in (self.influence, self.dependence)]


def direct_weights(scores: Ints) -> DriverWeights:
    """Weigh the drivers by the matrix of influences itself."""
    exact = scores.astype(object)
    return DriverWeights(exact.sum(axis=1), exact.sum(axis=0), 1)


def indirect_weights(scores: Ints) -> DriverWeights:
    """Weigh the drivers by MICMAC (Godet): the first power of the matrix that ranks them as the one before did.

    Where no chain of influence loops back, the powers reach zero and would rank nothing, so the last other one stands.
    """
    exact, weights = scores.astype(object), direct_weights(scores)
    while weights.power < MOST_POWERS:
        following = DriverWeights(exact @ weights.influence, weights.dependence @ exact, weights.power + 1)
        if not following.influence.any():
            break
        if following.rankings() == weights.rankings():
            return following
        weights = following
    return weights
