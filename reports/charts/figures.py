"""Numbers short enough for a chart."""


def brief(value: float) -> str:
    """About three significant digits, and every digit before the point."""
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{0.0 if abs(value) < 1e-9 else value:.{4 if abs(value) >= 10 else 3}g}"
