import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from layer_samples import parts_of

import l1qp

jax = pytest.importorskip("jax")
from jax import numpy as jnp  # noqa: E402
from jax.experimental.sparse import BCOO  # noqa: E402
from jax.test_util import check_grads  # noqa: E402


@pytest.fixture
def double():
    jax.config.update("jax_enable_x64", True)
    yield
    jax.config.update("jax_enable_x64", False)


def solve(*parts, **options):
    return l1qp.jax.solve(*parts, hard_bounds=True, **options)


@pytest.mark.parametrize(
    "options", [{}, {"mode": "l1", "rho_g": 0.6}, {"measure": "squares", "row_priorities": [1, 0, 0]}]
)
def test_the_gradient_check_passes(options, double):
    function = jax.jit(lambda *parts: solve(*parts[:7], row_weights=parts[7], **options))
    check_grads(function, [*parts_of(0), np.array([1, 2, 0.7])], order=1, modes=["rev"], eps=1e-6)


def test_vmap_gives_what_a_batch_does(double):
    H, g, A, cl, cu, xl, xu = parts_of(1)

    def loss(H, g, A, cl, cu):
        return jnp.square(solve(H, g, A, cl, cu, xl, xu)).sum()

    each = jax.jit(jax.vmap(jax.grad(loss, (0, 1, 2)), (None, 0, 0, 0, 0)))(H, g, A, cl, cu)
    whole = jax.grad(loss, (0, 1, 2))(H, g, A, cl, cu)
    assert np.abs(whole[0]).max() > 0.01
    for one, other in zip((each[0].sum(0), *each[1:]), whole, strict=True):
        np.testing.assert_allclose(one, other, atol=1e-10)


def test_a_jacobian_is_the_derivative(double):
    H, g, A, cl, cu, xl, xu = parts_of(2, ())
    jacobian = jax.jacrev(lambda g: solve(H, g, A, cl, cu, xl, xu))(g)
    sensitivity = l1qp.sensitivity(H, g, A, cl, cu, xl, xu)
    np.testing.assert_allclose(jacobian, [sensitivity.derivative(g=row).x for row in np.eye(4)], atol=1e-10)


def test_a_long_scan_outlasts_the_kept_batches(double):
    def loss(start):
        return jax.lax.scan(lambda x, _: (solve(jnp.eye(1), -0.9 * x, xl=0), None), start, length=20)[0].sum()

    assert jax.grad(loss)(jnp.ones(1)) == pytest.approx(0.9**20)


def test_single_precision_and_sparse_matrices():
    H, g, A, cl, cu, xl, xu = (jnp.asarray(part) for part in parts_of(2))
    A = BCOO.fromdense(A[0] * (jnp.abs(A[0]) > 0.4))
    layer = l1qp.jax.Layer(mode="l1")
    sparse = jax.grad(lambda values: layer(H, g, BCOO((values, A.indices), shape=A.shape), cl, cu, xl, xu).sum())(
        A.data
    )
    dense = jax.grad(lambda matrix: layer(H, g, matrix, cl, cu, xl, xu).sum())(A.todense())
    assert sparse.dtype == jnp.float32 and jnp.abs(sparse).max() > 0.01
    np.testing.assert_allclose(sparse, dense[tuple(A.indices.T)], atol=1e-5)


def test_a_bad_sample_is_named():
    g = jnp.array([[1.0], [2.0], [-1.0]])
    with pytest.raises(l1qp.jax.SampleError, match="sample 2: unbounded"):
        l1qp.jax.solve(None, g, xl=0)
    with pytest.raises(Exception, match="sample 2: unbounded"):
        jax.jit(jax.vmap(lambda one: l1qp.jax.solve(None, one, xl=0)))(g).block_until_ready()


def test_the_example_learns_through_infeasible_days():
    example = Path(__file__).parents[2] / "examples/learning_costs.py"
    days, _, costs = subprocess.run(
        [sys.executable, example], capture_output=True, text=True, check=True
    ).stdout.partition(" of ")
    assert int(days) > 10 and costs.endswith("[0.0, 1.5, 0.8]\n")
