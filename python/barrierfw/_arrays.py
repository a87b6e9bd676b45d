"""Turns what users have into the arrays that the extension reads, with no needless copy.

pandas and SciPy are never imported here: if the user has not, nothing can be one of their types.
"""

import contextlib
import sys
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from barrierfw._ranks import among_ranks
from barrierfw.errors import Error

Data: TypeAlias = Any
"""An array, a list, a pandas object, or whatever else NumPy can convert."""

Array: TypeAlias = NDArray[Any]

_LARGEST_INDEX = 2**31 - 1


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def is_series(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series)


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def _from_pandas(table: Data, name: str) -> Array:
    values: Array = table.to_numpy()  # np.asarray would spend 50 µs on a DataFrame's types.
    if values.dtype.kind in "biufc":
        return values
    if is_frame(table):
        columns = []
        for label, column in table.items():
            try:
                columns.append(_from_pandas(column, name))
            except Error as error:
                raise Error(error.cause, name, error.row, label) from None
        return np.array(columns).T.reshape(table.shape)
    if values.dtype.kind in "mM":
        raise Error("it holds times, not numbers; they belong in the index", name)
    for label, entry in table.dropna().items():
        if isinstance(entry, str | bytes) or not hasattr(entry, "__float__"):
            raise Error(f"{entry!r} is not a number", name, label)
    return np.asarray(table.to_numpy(dtype=float, na_value=np.nan))


def numbers(value: Data, name: str, *, allow_complex: bool = False) -> Array:
    """Aligned float64, or complex128 where that is allowed. What is masked or missing is NaN."""
    if type(value) is np.ndarray:
        array = value
    elif value is None:
        raise Error("it must be given", name)
    elif is_frame(value) or is_series(value):
        array = _from_pandas(value, name)
    elif is_sparse(value):
        array = _filled_in(value, name)
    elif "numpy.ma" in sys.modules and isinstance(value, np.ma.MaskedArray):
        array = np.where(value.mask, np.nan, numbers(value.data, name, allow_complex=allow_complex))
    else:
        try:
            array = np.asarray(value)
        except ValueError:
            raise Error("its rows are not all of one length", name) from None
    if array.dtype == np.float64 and array.flags.aligned:
        return array
    if array.dtype.kind == "c":
        if not allow_complex:
            raise Error("it must be real, not complex", name)
        return np.require(array, np.complex128, "A")
    if array.dtype.kind in "biufO":
        try:
            return array.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
    raise Error("it must be an array of numbers", name)


def _has_unit_stride(array: Array) -> bool:
    """Whether its rows, or its columns, each lie in one piece and do not overlap."""
    size = array.itemsize
    if array.flags.forc:
        return True
    (rows, cols), (down, across) = array.shape, array.strides
    by_rows = across == size and down >= cols * size and down % size == 0
    return bool(by_rows or (down == size and across >= rows * size and across % size == 0))


def matrix(value: Data, name: str, *, allow_complex: bool = False) -> Array:
    """A matrix in either order. A list of numbers is one column."""
    array = numbers(value, name, allow_complex=allow_complex)
    if array.ndim == 1:
        array = array[:, np.newaxis]
    if array.ndim != 2:
        raise Error(f"it must have two axes, not {array.ndim}", name)
    return array if _has_unit_stride(array) else np.ascontiguousarray(array)


def vector(value: Data, name: str, *, may_be_empty: bool = False) -> Array:
    """A vector in one piece. Only a rank's share may be empty, which otherwise means a default."""
    array = numbers(value, name)
    if array.size == 0 and not (may_be_empty or among_ranks.get()):
        raise Error("it is empty", name)
    if array.ndim > 1 and max(array.shape) != array.size:
        raise Error(f"it must have one axis, not the shape {array.shape}", name)
    return array.ravel()


def _compressed(value: Data, name: str) -> Data:
    if len(value.shape) != 2:
        raise Error(f"it must have two axes, not {len(value.shape)}", name)
    return value if value.format in ("csr", "csc") else value.tocsc()


def _filled_in(value: Data, name: str) -> Array:
    value = _compressed(value, name)
    try:
        value.check_format(full_check=True)  # Without it, a wrong index would crash SciPy.
    except ValueError:
        raise Error("the indices of this sparse matrix do not fit its shape", name) from None
    return np.asarray(value.toarray())


def any_matrix(value: Data, name: str) -> Array | tuple[Any, ...]:
    """A dense matrix, or a sparse one as (by_rows, rows, cols, indptr, indices, data)."""
    if not is_sparse(value):
        return matrix(value, name)
    value = _compressed(value, name)
    if max(*value.shape, value.nnz) > _LARGEST_INDEX:
        raise Error(f"a sparse matrix may have {_LARGEST_INDEX} rows, columns and entries", name)
    indices = (np.require(part, np.int32, ["C", "A"]) for part in (value.indptr, value.indices))
    return (value.format == "csr", *value.shape, *indices, numbers(value.data, name).ravel())


def as_list(value: Data, name: str) -> list[Any]:
    """The items of anything that has some, except a string."""
    if not isinstance(value, str):
        with contextlib.suppress(TypeError):
            return list(value)
    raise Error(f"it must be a list, not a {type(value).__name__}", name)


def positions(value: Data, name: str) -> list[Any]:
    """A list of positions. A mask of True and False gives those that are true."""
    listed = as_list(value, name)
    if all(isinstance(entry, bool | np.bool_) for entry in listed):
        return [k for k, entry in enumerate(listed) if entry]
    return listed


def sizes(shape: Data, name: str) -> list[int]:
    """NumPy's shape as the library's, in which the first axis runs fastest."""
    array = vector(shape, name)
    if not ((array >= 1) & (array < 2**53) & (array == np.floor(array))).all():
        raise Error(f"its sizes must be whole and positive, not {shape}", name)
    return [int(size) for size in array[::-1]]


def flatten(square: Data) -> Array:
    """A matrix as a point of a problem: column by column, and a complex entry as its two parts.

    >>> flatten([[1, 2], [3, 4]])
    array([1., 3., 2., 4.])
    """
    return numbers(square, "matrix", allow_complex=True).ravel("F").view(np.float64)


def as_matrix(x: Data, order: int) -> Array:
    """The square matrix that a point holds. It is complex if the point is twice as long.

    >>> as_matrix([1, 3, 2, 4], 2)
    array([[1., 2.],
           [3., 4.]])
    """
    flat, order = vector(x, "x"), sizes(order, "order")[0]
    if flat.size not in (order**2, 2 * order**2):
        raise Error(f"its {flat.size} entries are no matrix of order {order}", "x")
    return (flat if flat.size == order**2 else flat.view(np.complex128)).reshape(order, order).T
