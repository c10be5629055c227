"""Rasters beside a NumPy array."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import quadrille
from quadrille import Box, Database, InvalidArgumentError, Window


def test_a_raster_agrees_with_an_array(db: Database, rng: np.random.Generator) -> None:
    image = np.full((30, 50), 7)
    with db.write() as txn:
        edited = txn.create_raster("a", width=50, height=30, origin=(100, 200), cell_size=(2, 4),
                                   value=7, leaf_capacity=5)
        edited.fill(Window(column=3, row=1, width=40, height=20), 2**32 - 1)
        image[1:21, 3:43] = 2**32 - 1
        for patch in rng.integers(0, 4, (9, 18)).T, rng.random((5, 6)) < 0.5:
            edited.write(patch, column=10, row=2)
            image[2:2 + patch.shape[0], 10:10 + patch.shape[1]] = patch
        edited.set_metadata("unit", "class")

    raster = db.read().raster("a")
    assert raster.info() == quadrille.RasterInfo("a", 50, 30, (100, 200), (2, 4), 5,
                                                 Box([100, 200], [200, 320]), {"unit": "class"})
    assert_array_equal(raster.read(), image)

    box = Box([110, 260], [140, np.inf])
    assert raster.window_of(box) == (5, 0, 15, 15)
    assert_array_equal(raster.read(raster.window_of(box)), image[:15, 5:20])
    values, cells = np.unique(image[:15, 5:20], return_counts=True)
    assert_array_equal(np.array(raster.areas(box)), [values, cells, 8 * cells])
    assert raster.read(raster.window_of(Box([0, 0], [1, 1]))).size == 0

    rows, columns = np.indices(image.shape).reshape(2, -1)
    centers = np.c_[101 + 2 * columns, 318 - 4 * rows]
    assert_array_equal(raster.value_at_batch(centers), image.ravel())
    assert (raster.value_at([101, 201]), raster.value_at([0, 0])) == (7, None)
    assert raster.value_at_batch([[0, 0]]).tolist() == [-1]


@pytest.mark.parametrize("values, error", [
    ([[1.5]], TypeError), ([[-1]], InvalidArgumentError), ([[2**32]], InvalidArgumentError),
    ([1], InvalidArgumentError), ([[1, 1, 1]], InvalidArgumentError)])
def test_values_that_do_not_fit_are_refused(db: Database, values: Any, error: Any) -> None:
    raster = db.write().create_raster("a", width=2, height=2)
    with pytest.raises(error):
        raster.write(values)
    assert not raster.read().any()


@pytest.mark.parametrize("window", [(0, 0, 1), (-1, 0, 1, 1), (2**32, 0, 1, 1), (1, 1, 2, 1)])
def test_windows_outside_are_refused(db: Database, window: tuple[int, ...]) -> None:
    raster = db.write().create_raster("a", width=2, height=2)
    with pytest.raises(InvalidArgumentError, match="window"):
        raster.read(window)
    with pytest.raises(InvalidArgumentError, match="window"):
        raster.fill(window, 1)


def test_a_read_beyond_all_memory_raises(db: Database) -> None:
    with pytest.raises(MemoryError):
        db.write().create_raster("a", width=2**31, height=2**31).read()
