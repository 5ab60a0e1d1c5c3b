"""`layout` on graphs that are too large to be checked by eye."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from dslc.report.graph_layout import layout


def places(page):
    return np.array([place[:2] for place in page.at.values()])


def radial(count):
    """Feeders that mostly run on, and sometimes branch."""
    chance = np.random.default_rng(count)
    return [
        (n - 1 if chance.random() < 0.7 else int(chance.integers(n)), n) for n in range(1, count)
    ]


@pytest.mark.parametrize(
    ("count", "edges"),
    [
        (533, [*radial(533), (5, 400), (17, 230)]),
        (5000, radial(5000)),
        (3000, [(n, n + 1) for n in range(2999)]),
        (200, [(0, n) for n in range(1, 200)]),
        (100, []),
    ],
    ids=["with ties", "large", "chain", "star", "no edges"],
)
def test_nodes_keep_their_distance_and_stay_on_the_page(count, edges):
    page = layout(range(count), edges, 10)
    points = places(page)
    assert KDTree(points).query(points, 2)[0][:, 1].min() > 9.8
    assert (points > 0).all() and (points < (page.width, page.height)).all()


def test_a_large_tree_is_folded_up():
    """With a row for each of its leaves, one side would be over 1,000 long."""
    page = layout(range(5000), radial(5000), 1)
    assert max(page.width, page.height) < 10 * 5000**0.5


def test_nodes_with_the_same_coordinates_are_told_apart():
    page = layout(
        "abc", [("a", "b"), ("b", "c")], 10, {"a": 1, "b": 1, "c": 3}, dict.fromkeys("abc", 0)
    )
    a, b, c = places(page)
    assert np.linalg.norm(a - b) == pytest.approx(5)
    assert c - (a + b) / 2 == pytest.approx((10, 0))


def test_a_label_goes_into_the_widest_gap():
    x, y = (
        {"hub": 0, "east": 1, "north": 0, "lone": 5},
        {"hub": 0, "east": 0, "north": 1, "lone": 5},
    )
    at = layout(list(x), [("hub", "east"), ("north", "hub")], 10, x, y).at
    assert [place[2:] for place in at.values()] == [(-0.707, 0.707), (1, 0), (0, -1), (0, -1)]
