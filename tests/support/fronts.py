import pytest

import linewright as lw


def undominated(points):
    points = {tuple(round(value, 7) for value in point) for point in points}
    return sorted(
        p
        for p in points
        if not any(q != p and all(map(float.__le__, map(float, q), map(float, p))) for q in points)
    )


def assert_front_is(front, points):
    """`points` are those of all feasible solutions, in the order of the criteria and to be minimised."""
    signs = [-1 if criterion.maximised else 1 for criterion in front.criteria]
    found = sorted(
        tuple(round(sign * value, 7) for sign, value in zip(signs, point.values.values(), strict=True))
        for point in front.points
    )
    assert found == [pytest.approx(point) for point in undominated(points)]
    assert front.complete
    for point in front.points:
        assert point.proven
        assert lw.check(lw.read(front.instance, **point.overrides), point.result).feasible
