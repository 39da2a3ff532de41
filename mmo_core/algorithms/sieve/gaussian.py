"""A Gaussian process: from a few values of a function, a guess at any other point, and how far off it may be.

It has Matérn's kernel (5/2) with a length for each variable, noise, and a logarithmic warp (Snelson, Rasmussen and
Ghahramani, 2004). scikit-learn's has no warp, and takes several times as long to fit.
"""

from functools import partial

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from mmo_core.arrays import Array

ITERATIONS = 10  # of each fit; more change the guesses little
FITTED_ROWS = 100  # the kernel is fitted to at most so many, and then applied to all
USUAL_LENGTH = 0.3  # times the diagonal of the unit cube
USUAL_NOISE = 1e-4  # as a share of the function's variance
STARTS = ((0.5, 1), (1, 200))  # times those two: wiggles can be real or noise, and a fit keeps its first belief
LEAST_NOISE = 1e-8  # keeps the system solvable where two points nearly coincide
FAR = 15  # on the warped scale; values are cut off here, or a huge penalty would dwarf all the others


def _matern(first: Array, second: Array) -> tuple[Array, Array]:
    """The similarity of each pair of points, and how fast it falls with half their squared distance."""
    distance = np.sqrt(5) * cdist(first, second)
    decay = np.exp(-distance)
    linear = (1 + distance) * decay
    return linear + distance * distance * decay / 3, 5 / 3 * linear


def _misfit(logs: Array, U: Array, variables: Array, heights: Array, usual: Array) -> tuple[float, Array]:
    """The negative log posterior of the lengths, the noise and the warp's bend, and its gradient."""
    *lengths, noise, bend = np.exp(logs)
    places = U / np.array(lengths)[variables]
    similarity, fall = _matern(places, places)
    factor, _ = lapack.dpotrf(similarity + noise * np.eye(len(U)), lower=True)
    inverse, _ = lapack.dpotrs(factor, np.eye(len(U)), lower=True)
    warped = np.log1p(heights / bend)
    warped -= warped.mean()
    weights = inverse @ warped
    variance = weights @ warped / len(U)
    misfit = len(U) / 2 * np.log(variance) + np.log(factor.diagonal()).sum() + np.log(bend + heights).sum()

    surprise = np.outer(weights, weights / variance) - inverse
    pull = surprise * fall
    by_column = (places * (pull @ places - pull.sum(axis=1)[:, None] * places)).sum(axis=0)
    bent = heights / (bend + heights)
    by_bend = (1 - bent).sum() - (weights - weights.mean()) @ bent / variance
    slopes = np.r_[np.bincount(variables, by_column), -noise * np.trace(surprise) / 2, by_bend]
    firmness = np.r_[np.ones(len(lengths)), 0.1, 0]  # of the belief in the usual values
    return misfit + firmness @ (logs - usual) ** 2 / 2, slopes + firmness * (logs - usual)


class Process:
    """A model of the values `y` at the points `U`, whose columns stand for these `variables`.

    Its guesses are normally distributed on a scale of its own. `warped` and `unwarped` convert.
    """

    @np.errstate(over="ignore")
    def __init__(self, U: Array, variables: Array, y: Array) -> None:
        self._least = y.min()
        self._size = np.quantile((y - self._least)[y > self._least], 0.25, method="lower") if np.ptp(y) else 1
        heights = np.minimum((y - self._least) / self._size, np.exp(FAR))
        n_var = variables.max() + 1
        logs = usual = np.log([*[USUAL_LENGTH * np.sqrt(n_var)] * n_var, USUAL_NOISE, 2])
        fitted = np.linspace(0, len(y) - 1, min(len(y), FITTED_ROWS)).astype(int)
        if np.ptp(heights[fitted]):
            sharpest_bend = np.quantile(heights[heights > 0], 0.1)  # or the warp would fit the least value alone
            bounds = np.log([*[(0.02, 100)] * n_var, (LEAST_NOISE, 1), (min(sharpest_bend, 1e3), 1e4)])
            data = U[fitted], variables, heights[fitted], usual
            starts = (usual + np.log([*[length] * n_var, noise, 1]) for length, noise in STARTS)
            fit = partial(minimize, _misfit, args=data, jac=True, bounds=bounds, options={"maxfun": ITERATIONS})
            logs = min(map(fit, starts), key=lambda found: found.fun).x

        self.lengths = np.exp(logs[:-2])[variables]
        self.noise, self._bend = np.exp(logs[-2:])
        self._places = U / self.lengths
        factor, _ = lapack.dpotrf(_matern(self._places, self._places)[0] + self.noise * np.eye(len(U)), lower=True)
        self._whitening, _ = lapack.dtrtri(factor, lower=True)
        warped = np.log1p(heights / self._bend)
        self._mean = warped.mean()
        self._residuals = self._whitening @ (warped - self._mean)
        self._variance = np.mean(self._residuals**2) or LEAST_NOISE

    def guess(self, U: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation of the warped value at each point."""
        shared = _matern(U / self.lengths, self._places)[0] @ self._whitening.T
        unexplained = np.maximum(1 - np.einsum("ij,ij->i", shared, shared), LEAST_NOISE)
        return self._mean + shared @ self._residuals, np.sqrt(self._variance * unexplained)

    @np.errstate(over="ignore")
    def warped(self, y: Array) -> Array:
        return np.log(np.clip(1 + (y - self._least) / self._size / self._bend, np.exp(-FAR), np.exp(FAR)))

    @np.errstate(over="ignore")
    def unwarped(self, z: Array) -> Array:
        return self._least + self._size * (self._bend * np.expm1(np.minimum(z, FAR)))
