import ast
import doctest
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from scipy.sparse.linalg import aslinearoperator

import l1qp

# x = (1, 2, 0) with y = (-1, 0) and z = (0, 0, 2), by Hx + g = A'y + z. A is not symmetric, so a transposition shows.
H = np.array([[2, 1, 0], [1, 3, 1], [0, 1, 4]])
A = np.array([[1, 2, 0], [0, 1, 3]])
G, CU, XL = np.array([-5, -9, 0]), np.array([5, 9]), np.array([0, 0, 0])


def strided(array):
    return np.repeat(array.astype(float), 2, axis=-1)[..., ::2]


def with_duplicates(array):
    half = sp.coo_array(np.atleast_2d(array) / 2)
    return sp.coo_array((np.tile(half.data, 2), (np.tile(half.row, 2), np.tile(half.col, 2))), shape=half.shape)


def with_long_indices(array):
    held = sp.csc_array(np.atleast_2d(array))
    held.indices, held.indptr = held.indices.astype(np.int64), held.indptr.astype(np.int64)
    return held


FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    strided,
    with_duplicates,
    with_long_indices,
    lambda array: np.flip(np.flip(array).astype(float)),
    *(lambda array, kind=kind: array.astype(kind) for kind in ("i1", "f2", "f4", ">f8", "g", "c16", object)),
    *(
        lambda array, kind=f"{name}_{family}": getattr(sp, kind)(np.atleast_2d(array))
        for name in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")
        for family in ("array", "matrix")
    ),
]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_array_gives_the_same_answer(form):
    result = l1qp.solve(form(H), form(G), form(A), None, form(CU), form(XL))
    assert result.status == "optimal"
    assert [*result.x, *result.y, *result.z] == approx([1, 2, 0, -1, 0, 0, 0, 2], abs=1e-12)


def test_parts_may_be_absent_or_one_number():
    assert l1qp.solve(None, [1, -1], xl=-2, xu=[None, 5]).x == approx([-2, 5])
    assert l1qp.solve(np.eye(2), None, [1, 1], 4).x == approx([2, 2])
    assert l1qp.solve(2, -4).x == approx([2])
    assert l1qp.solve(np.eye(2), [1, 1], np.empty((0, 2)), [], []).x == approx([-1, -1])
    assert l1qp.solve(-np.eye(2), np.array([[1], [2]]), f=1, sense="maximize").objective == approx(3.5)


@pytest.mark.parametrize("triangle", [np.triu, np.tril])
def test_one_triangle_is_refused_with_the_way_to_pass_it(triangle):
    with pytest.raises(ValueError, match="not symmetric.*from_triangle"):
        l1qp.solve(triangle(H), G)
    assert (l1qp.from_triangle(triangle(H)).toarray() == H).all()
    with pytest.raises(ValueError, match="both sides"):
        l1qp.from_triangle(H)


def test_an_asymmetry_that_is_the_rounding_of_single_precision_is_accepted():
    rounded = H.astype(np.float32)
    rounded[0, 1] = np.nextafter(rounded[0, 1], np.float32(2))
    assert l1qp.solve(rounded, G, A, None, CU, XL).x == approx([1, 2, 0], abs=1e-6)
    rounded[0, 1] = 1.001
    with pytest.raises(ValueError, match="not symmetric"):
        l1qp.solve(rounded, G)


@pytest.mark.parametrize("product", [aslinearoperator(H), H.dot, l1qp.HessianProduct(H.dot, np.diag([2, 3, 4]), True)])
def test_h_may_be_known_by_its_products(product):
    assert l1qp.solve(product, G, A, None, CU, XL).x == approx([1, 2, 0], abs=1e-8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"g": [1, 2]}, "H is 3 by 3, but the problem has 2"),
        ({"g": [1, None, 2]}, r"g\(1\) is nan"),
        ({"g": [1j, 0, 0]}, "g must hold real numbers"),
        ({"g": ["a", "b", "c"]}, "g must hold real numbers"),
        ({"A": [[1, 2, 3], [4]]}, "A is not an array"),
        ({"A": A.T, "cu": None}, "A has 2 columns"),
        ({"A": np.ones((2, 3, 1))}, "A must be a matrix"),
        ({"A": None}, "A, which is None"),
        ({"cu": [1, 2, 3]}, "cu has 3 entries, but needs 2"),
        ({"cu": []}, "cu has 0 entries"),
        ({"xl": np.eye(3)}, "xl must be a vector"),
        ({"xu": -1}, "above the upper bound"),
        ({"H": np.triu(H).dot}, "not symmetric"),
        ({"H": lambda v: v[:2]}, "the product with H has 2 entries"),
        ({"row_weights": -1}, "must be zero or more"),
        ({"sense": "up"}, "sense is 'up'"),
        ({"time_limt": 1}, 'the nearest is "time-limit"'),
        ({"mode": "l2"}, "l1-bounded"),
        ({"warm_start": [1, 2]}, "2"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(change, message):
    with pytest.raises(ValueError, match=message):
        l1qp.solve(**{"H": H, "g": G, "A": A, "cu": CU, "xl": XL, **change})


def test_the_docstrings_examples_run():
    assert doctest.testmod(l1qp._solver) == (0, 1)


def test_the_stub_names_what_the_compiled_module_has():
    def public(names):
        return {name for name in names if not name.startswith("_")}

    stub = ast.parse(Path(l1qp.__file__).with_name("_core.pyi").read_text())
    defined = [node for node in stub.body if isinstance(node, ast.ClassDef | ast.FunctionDef)]
    assert {"version", *(node.name for node in defined)} == public(dir(l1qp._core))
    for node in defined:
        if isinstance(node, ast.ClassDef) and not issubclass(getattr(l1qp._core, node.name), Exception):
            assert public(one.name for one in node.body if isinstance(one, ast.FunctionDef)) == public(
                dir(getattr(l1qp._core, node.name))
            )
