"""The leg at which root and toe last equally long, from the folder of root_or_toe.toml's study."""

import sys

import numpy as np
import pandas

from weldstress.results.study import load_study


def critical_legs(table: pandas.DataFrame) -> pandas.DataFrame:
    """For each penetration and approach; NaN where the lives do not cross among the swept legs."""
    keys = ["approach", "joint.penetration", "joint.leg"]
    root = table[table.site == "root"].groupby(keys).cycles.min()
    toe = table[table.site != "root"].groupby(keys).cycles.min()
    return np.log(root / toe).dropna().groupby(keys[:2]).apply(_last_crossing).unstack(0)


def _last_crossing(margin: pandas.Series) -> float:
    legs, margins = margin.index.get_level_values("joint.leg"), margin.to_numpy()
    (weak,) = np.nonzero(margins < 0)
    if not len(weak) or weak[-1] == len(legs) - 1:
        return np.nan
    either_side = slice(weak[-1], weak[-1] + 2)
    return float(np.interp(0, margins[either_side], legs[either_side]))


if __name__ == "__main__":
    print(critical_legs(load_study(sys.argv[1]).table()).round(1).to_string(na_rep="-"))
