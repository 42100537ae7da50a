"""TVGL as a scikit-learn covariance estimator. It needs the `sklearn` extra."""

from dataclasses import fields, make_dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from tvgl.analysis.forecast import forecast, log_likelihood
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.api.fit import fit_afresh

try:
    from sklearn.base import BaseEstimator
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("tvgl.estimator needs scikit-learn: pip install scikit-learn") from error

_DEFAULTS = {each.name: each.default for each in fields(Settings)} | OPENING | {"refine": False}
_Parameters: Any = make_dataclass(
    "_Parameters",
    [(name, Any, value) for name, value in (_DEFAULTS | {"penalty": None, "workers": 1}).items()],
    eq=False,
    repr=False,
    kw_only=True,
)


# In usual steps. The root mean square over two Gaussian signals passes it once in 8,000 rows.
_WIDEST_SEAM = 3


def _follows(past: pd.DataFrame, later: pd.DataFrame, given: Any) -> bool:
    """Whether numbered rows come next. A fold from elsewhere would begin with a false return."""
    numbered = isinstance(given, pd.DataFrame) and past.index.dtype.kind in "iu"
    if numbered and later.index[0] != 0:
        return bool(later.index[0] == past.index[-1] + 1)
    # An array does not say where it was cut from, but it shows in the step across the seam.
    steps = (later.iloc[0] - past.iloc[-1]) / past.diff().tail(100).std()
    return not np.sqrt((steps**2).mean()) > _WIDEST_SEAM


class TimeVaryingGraphicalLasso(_Parameters, BaseEstimator):
    """A network for each slice of ordered rows, and the covariance of the rows to come.

    Args:
        window, transform, lam, beta, refine, criterion, detrend, lags: as for `tvgl.fit`.
        factors, kinds, run, pair_weights: as for `tvgl.fit`.
        model, penalty, workers: as there, but by default "auto", None (to suit the model) and 1.

    Attributes:
        covariance_, precision_, location_: of the next rows of the transformed signals (returns,
            if X holds prices), in their own units.
        result_: the whole `tvgl.Result`.
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit the networks, and forecast the covariance.

        Args:
            X: rows in order of time. A DataFrame's dates are used, and NaN is missing.
            y: ignored.

        Returns:
            The estimator.
        """
        table = self._table(X, reset=True, ensure_min_samples=2, ensure_min_features=2)
        asked = {k: v for k, v in self.get_params().items() if k in OPTIONS and v is not None}
        self.result_ = fit_afresh(table, asked, workers=self.workers)
        self.location_, self.covariance_ = forecast(self.result_)
        precision = np.linalg.inv(self.covariance_)
        self.precision_ = (precision + precision.T) / 2
        return self

    def score(self, X: Any, y: Any = None) -> float:
        """Judge the forecast on other rows, such as those that follow `fit`'s.

        Args:
            X: the rows, which are transformed as `fit`'s were.
            y: ignored.

        Returns:
            Their mean Gaussian log-likelihood. A row with holes counts by the signals that it has.
        """
        check_is_fitted(self)
        later = self._table(X, reset=False)
        if later.index.dtype.kind in "iu" and not _follows(self.result_.table, later, X):
            # Row numbers are taken to carry on from the fit's, and times are taken as they are.
            later.index = np.arange(-len(later), 0.0)
        return log_likelihood(self.result_, later, self.location_, self.covariance_)

    def get_precision(self) -> np.ndarray:
        """The inverse of the forecast covariance.

        Returns:
            `precision_`, which is dense once factors are put back.
        """
        check_is_fitted(self)
        return self.precision_

    def _table(self, X: Any, **checks: Any) -> pd.DataFrame:
        values = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", **checks)
        names = getattr(self, "feature_names_in_", [f"x{n}" for n in range(values.shape[1])])
        return pd.DataFrame(values, X.index if isinstance(X, pd.DataFrame) else None, names)

    # scikit-learn takes whatever has a `transform` for a transformer, so that option is hidden.
    transform = property(fset=lambda self, value: setattr(self, "_transform", value))

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The estimator's parameters. `transform` can be read only here.

        Args:
            deep: ignored, since no parameter is an estimator.

        Returns:
            A dict by name.
        """
        names = self._get_param_names()
        return {
            name: getattr(self, "_transform" if name == "transform" else name) for name in names
        }

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
