"""Where nodes go, and which belong together.

Both come from the covariance of all slices, never from a solution, so no slider moves a node.
"""

import numpy as np

_RING_SIGNALS = 12  # Up to here a ring reads best, as no edge passes behind a node.
_RIDGE = 2.0  # A weaker one lets in sampling noise, which blurs the sectors of real stocks.
_ASPECT, _PACKING = 1.35, 0.72  # of the box that holds the groups
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def place(covariance: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """(p, 2) positions in the unit square: related signals near each other, none overlapping.

    With `groups`, each signal's group by number, every group has a region of its own.
    """
    count = len(covariance)
    if count == 1:
        return np.full((1, 2), 0.5)
    if count <= _RING_SIGNALS:
        angles = np.pi + 2 * np.pi * np.argsort(leaf_order(covariance, groups)) / count
        return _fill_square(np.column_stack([np.cos(angles), np.sin(angles)]))
    distances = _distances(covariance)
    points = _fill_square(_embed(distances)) if groups is None else _islands(distances, groups)
    # Even spacing keeps labels apart. A large network has few labels, and shows its clusters.
    small, large = (1.0, 0.65) if groups is None else (0.6, 0.0)
    if evenness := small if count <= 60 else large:
        seats = _seated(points, _fill_square(_sunflower(count)))
        points = evenness * seats + (1 - evenness) * points
    return _fill_square(points)


def _seated(points: np.ndarray, seats: np.ndarray) -> np.ndarray:
    """A seat for each point, as near to it as the others allow."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    return seats[linear_sum_assignment(cdist(points, seats, "sqeuclidean"))[1]]


def _islands(distances: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """(p, 2) each group on a disc of its size, with related groups side by side."""
    members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
    means = np.array([groups == groups[each[0]] for each in members]) / [[len(m)] for m in members]
    between = means @ distances @ means.T + 1e-9
    np.fill_diagonal(between, 0)
    radii = np.sqrt([len(each) for each in members])
    centres = _packed(_embed(between), radii + 0.055 * np.sqrt(len(groups)))
    points = np.empty((len(groups), 2))
    for each, centre, radius in zip(members, centres, radii, strict=True):
        inside = _embed(distances[np.ix_(each, each)])
        points[each] = centre + radius * _seated(inside, _sunflower(len(each), roundness=2))
    return _fill_square(points)


def _packed(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Discs pushed apart until none overlap, inside a box of the shape of the picture."""
    half = np.sqrt(np.pi * np.sum(radii**2) / _PACKING / 4 * np.array([_ASPECT, 1 / _ASPECT]))
    centres = (2 * _fill_square(centres) - 1) * half + 1e-3 * _sunflower(len(radii))
    for turn in range(300):
        if turn < 250:  # In the end the box gives way, where the discs cannot fit in it.
            room = np.maximum(half - radii[:, None], 0.1)
            centres = np.clip(centres, -room, room)
        apart = centres[:, None] - centres
        lengths = np.maximum(np.linalg.norm(apart, axis=2), 1e-9)
        overlap = np.maximum(radii[:, None] + radii - lengths, 0) * (1 - np.eye(len(radii)))
        centres = centres + 0.4 * np.einsum("ij,ijk->ik", overlap / lengths, apart)
    return centres


def leaf_order(covariance: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """An order of the signals in which related ones are neighbours, group by group."""
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    order = np.arange(len(covariance))
    if len(order) >= 3:
        distances = squareform(_distances(covariance), checks=False)
        order = leaves_list(linkage(distances, "average", optimal_ordering=len(order) <= 200))
    return order if groups is None else order[np.argsort(groups[order], kind="stable")]


def communities(covariance: np.ndarray) -> np.ndarray:
    """(p,) the number of each signal's community by the Louvain method, the largest first."""
    import networkx

    # With as few ties as the layout uses, chance would split a large community in parts.
    nearest = min(max(3, len(covariance) // 6), 20)
    graph = networkx.from_numpy_array(_strongest_ties(covariance, nearest))
    found = networkx.community.louvain_communities(graph, seed=0)
    numbers = np.zeros(len(covariance), dtype=int)
    for number, members in enumerate(sorted(found, key=lambda group: (-len(group), min(group)))):
        numbers[list(members)] = number
    return numbers


def _strongest_ties(covariance: np.ndarray, nearest: int) -> np.ndarray:
    """(p, p) |partial correlation| under a ridge, kept for each signal's `nearest` few."""
    count = len(covariance)
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-12))
    precision = np.linalg.inv(covariance / np.outer(scale, scale) + _RIDGE * np.eye(count))
    ties = np.abs(precision) / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
    np.fill_diagonal(ties, 0)
    kept = ties >= np.sort(ties, axis=1)[:, [-min(nearest, count)]]
    ties = np.where(kept | kept.T, ties, 0.0)
    return (ties + ties.T) / 2


def _distances(covariance: np.ndarray) -> np.ndarray:
    """(p, p) lengths of the shortest paths, a strong tie being a short step."""
    from scipy.sparse.csgraph import shortest_path

    ties = _strongest_ties(covariance, 3 if len(covariance) <= 60 else 6)
    lengths = np.where(ties > 0, 1 / np.sqrt(np.maximum(ties, 1e-3)), 0.0)
    distances = shortest_path(lengths, directed=False)
    joined = np.isfinite(distances)
    return np.where(joined, distances, max(distances[joined].max(), 1.0))


def _embed(distances: np.ndarray) -> np.ndarray:
    """(p, 2) points about `distances` apart: classical scaling, then stress majorisation."""
    from scipy.spatial.distance import cdist

    count = len(distances)
    if count == 1:
        return np.zeros((1, 2))
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(np.abs(values[[-1, -2]]))
    points += 1e-3 * _sunflower(count)  # Points that start together could never part.
    weights = 1 / (squares + np.eye(count)) - np.eye(count)
    for _ in range(60 if count <= 600 else 10):
        push = weights * distances / np.maximum(cdist(points, points), 1e-9)
        moved = weights @ points + push.sum(1)[:, None] * points - push @ points
        points = moved / weights.sum(1)[:, None]
    return points


def _sunflower(count: int, roundness: int = 3) -> np.ndarray:
    """(count, 2) points spread evenly over a rounded square, or with `roundness` 2 a disc."""
    numbers = np.arange(count)
    cosines, sines = np.cos(numbers * _GOLDEN_ANGLE), np.sin(numbers * _GOLDEN_ANGLE)
    edge = (abs(cosines) ** roundness + abs(sines) ** roundness) ** (-1 / roundness)
    radii = np.sqrt((numbers + 0.5) / count) * edge
    return np.column_stack([radii * cosines, radii * sines])


def _fill_square(points: np.ndarray) -> np.ndarray:
    spans = np.ptp(points, axis=0)
    return np.where(spans > 1e-9, (points - points.min(0)) / np.maximum(spans, 1e-9), 0.5)
