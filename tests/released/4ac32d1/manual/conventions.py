import pandas as pd

import symtherm as st

hourly = pd.Series([0, 4], pd.date_range("2026-01-01", periods=2, freq="h"))
quarterly = pd.Series([0, 500, 0, 500, 0], pd.date_range("2026-01-01", periods=5, freq="15min"))
assert len(st.simulate(st.examples.room(), {"T_u": hourly, "Q_h": quarterly})) == 5
