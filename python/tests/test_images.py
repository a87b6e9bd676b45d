"""Deblurring and PET. NumPy's axes are the reverse of the library's, so nothing here is square."""

from typing import Any

import numpy as np
import pytest
from numpy.random import Generator
from numpy.testing import assert_allclose
from scipy import ndimage, sparse
from scipy.sparse.linalg import aslinearoperator
from support import assert_optimal, least

import barrierfw as bfw


def total_variation(x: Any) -> Any:
    return sum(abs(np.diff(x, axis=axis)).sum() for axis in range(x.ndim))


@pytest.mark.parametrize(
    ("shape", "taps"), [((12,), (3,)), ((6, 9), (3, 5)), ((4, 5, 7), (3, 1, 5))], ids=str
)
@pytest.mark.parametrize("order", ["C", "F"])
def test_deblur_minimises_the_stated_model(
    random: Generator, shape: Any, taps: Any, order: Any
) -> None:
    kernel, background = random.random(taps), random.random(shape)
    counts, mask = random.poisson(20, shape), random.random(shape) < 0.1
    seen: list[bfw.Progress] = []
    found = bfw.poisson_deblur(
        np.asarray(2.0 * counts + 100, order=order),
        np.asarray(kernel, order=order),
        lambda_=0.05,
        boundary="reflect",
        background=background,
        mask=mask,
        gain=2,
        offset=100,
        observer=seen.append,
    )
    means = ndimage.convolve(found.x, kernel, mode="reflect") + background
    misfit = (means - counts * np.log(means))[~mask].sum()
    assert found.converged
    assert found.objective == pytest.approx(misfit + 0.05 * total_variation(found.x), rel=1e-10)
    assert_allclose(seen[-1].x, found.x, atol=1e-9)
    assert (found.prior, found.boundary, getattr(found, "lambda")) == ("tv", "reflect", 0.05)


def test_deblur_chooses_and_reports_a_hot_pixel(random: Generator) -> None:
    rows, columns = np.ogrid[:30, :44]
    truth = 20 + 200 * np.exp(-((rows - 12) ** 2 + (columns - 25) ** 2) / 30)
    kernel = ndimage.gaussian_filter(np.pad([[1.0]], 4), 1.5, mode="constant")
    counts = random.poisson(ndimage.convolve(truth, kernel))
    counts[5, 33] = 5000
    found = bfw.poisson_deblur(counts, kernel)
    assert found.defects.tolist() == [5 * 44 + 33]
    assert found.lambda_ > 0
    assert np.std(found.x - truth) < np.std(np.where(counts > 1000, truth, counts) - truth) / 2


@pytest.mark.parametrize(
    ("place", "text"), [((1, 4), "image, row 1, column 4:"), ((2, 1, 4), r"image\[2, 1, 4\]:")]
)
def test_a_bad_pixel_is_named_by_its_index(place: Any, text: str) -> None:
    image = np.ones((4, 3, 6)[-len(place) :])
    image[place] = np.inf
    with pytest.raises(bfw.Error, match=text):
        bfw.poisson_deblur(image, np.ones([1] * len(place)), lambda_=1)


@pytest.mark.parametrize(
    "form", [np.asarray, sparse.csr_array, sparse.coo_matrix, aslinearoperator]
)
@pytest.mark.parametrize("background", [0, 1.5])
def test_pet_takes_any_projector(random: Generator, form: Any, background: float) -> None:
    system = random.random((20, 6)) ** 3
    counts = random.poisson(system @ np.arange(10, 70, 10) + background)

    def f(x: Any) -> Any:
        means = system @ x + background
        return (means - counts * np.log(means)).sum()

    found = bfw.pet_reconstruction(form(system), counts.reshape(4, 5), background=background)
    assert_optimal(found, f, least(f, np.full(6, 30.0), (0, 1000), total=None))
    assert_allclose(found.sensitivity, system.sum(axis=0))


def test_a_pet_prior_sees_the_voxels_in_c_order(random: Generator) -> None:
    system, counts = random.random((30, 10)) ** 4, random.poisson(30, 30)
    mask = np.arange(30) == 7
    found = bfw.pet_reconstruction(
        system, counts, prior="tv", lambda_=0.02, shape=(2, 5), mask=mask
    )
    means = system @ found.x.ravel()
    misfit = (means - counts * np.log(means))[~mask].sum()
    assert found.x.shape == (2, 5)
    assert total_variation(found.x) > 1
    assert found.objective == pytest.approx(misfit + 0.02 * total_variation(found.x), rel=1e-10)
