"""The few numbers that Akmal et al. (2019) print, as the tables of a run. They print no RME, only ratios of it."""

import numpy as np
import pandas as pd

from emgtensor.study.published import published
from emgtensor.study.tables import Tables, where


def tables() -> Tables:
    paper = published("completion")
    gains = where(paper, metric="rme_improvement_pct").set_index("missing")["value"] / 100
    (fill,) = where(paper, metric="recovered_amplitude")["value"]
    rows = [
        {"pattern": pattern, "method": method, "rme": 1 - gains[kind] if method == "cp_wopt" else 1}
        for pattern, kind in (("scattered", "unstructured"), ("first", "structured"), ("last", "structured"))
        for method in ("nmf", "parafac", "cp_wopt")
    ]
    scores = pd.DataFrame(rows).assign(percent=0, fill_median=fill, signal_mean=np.nan)
    return {"emg_scores": scores, "readings": pd.DataFrame({"improvement": ["relative"]})}
