"""Other ways to label rows by state. Each takes standardised rows and the true number of states."""

import contextlib
import io
import logging
from collections.abc import Callable
from functools import partial

import numpy as np

Peer = Callable[[np.ndarray, int], np.ndarray]


def by_k_means(rows: np.ndarray, count: int) -> np.ndarray:
    from sklearn.cluster import KMeans

    return KMeans(count, n_init=3, random_state=0).fit_predict(rows)


def by_hmmlearn(covariance: str, stickiness: float, rows: np.ndarray, count: int) -> np.ndarray:
    from hmmlearn.hmm import GaussianHMM

    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    prior = 1 + stickiness * np.eye(count)
    model = GaussianHMM(count, covariance, transmat_prior=prior, n_iter=50, random_state=0)
    return model.fit(rows).predict(rows)


def by_jumpmodels(penalty: float, rows: np.ndarray, count: int) -> np.ndarray:
    from jumpmodels.jump import JumpModel

    return np.asarray(JumpModel(count, penalty, n_init=2, max_iter=20).fit(rows).labels_)


def by_ticc(window: int, penalty: float, rows: np.ndarray, count: int) -> np.ndarray:
    from fast_ticc import ticc_labels

    np.random.seed(0)  # It takes no seed of its own.
    with contextlib.redirect_stdout(io.StringIO()):
        found = ticc_labels(rows, window, count, label_switching_cost=penalty, iteration_limit=20)
    labels = np.array(found.point_labels)
    known = np.flatnonzero(labels >= 0)  # Half a window at each end has no label.
    return labels[np.clip(np.arange(len(labels)), known[0], known[-1])]


def by_clap(rows: np.ndarray, count: int) -> np.ndarray:
    """It chooses the number of states itself."""
    from claspy.state_detection import AgglomerativeCLaPDetection

    try:
        return AgglomerativeCLaPDetection(n_jobs=1).fit_predict(rows)
    except ValueError as error:  # Its classifier refuses a series in which it found no boundary.
        if "at least 2 unique labels" not in str(error):
            raise
        return np.zeros(len(rows), dtype=int)


SLOW = ("TICC", "CLaP")
PEERS: dict[str, dict[str, Peer]] = {
    "k-means": {"defaults": by_k_means},
    "hmmlearn": {
        f"{covariance} covariance, sticky prior {stickiness:g}": partial(
            by_hmmlearn, covariance, stickiness
        )
        for covariance, stickiness in (("full", 0), ("full", 1e4))
    },
    "jumpmodels": {f"penalty {each}": partial(by_jumpmodels, each) for each in (10, 50, 250)},
    "TICC": {
        f"window {window}, penalty {penalty}": partial(by_ticc, window, penalty)
        for window, penalty in ((1, 20), (3, 200))
    },
    "CLaP": {"defaults": by_clap},
}
