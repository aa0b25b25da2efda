import copy
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp

import l1qp

torch = pytest.importorskip("torch")
from layer_samples import parts_of  # noqa: E402


def tensors(parts, dtype=torch.float64):
    return [torch.tensor(part, dtype=dtype, requires_grad=True) for part in parts]


@pytest.mark.parametrize(
    "options", [{}, {"mode": "l1", "rho_g": 0.6, "rho_b": 2.1}, {"measure": "squares", "row_priorities": [1, 0, 0]}]
)
def test_the_gradient_check_passes(options):
    def solve(*parts):
        return l1qp.torch.solve(*parts[:7], row_weights=parts[7], hard_bounds=True, **options)

    assert torch.autograd.gradcheck(solve, tensors([*parts_of(0), [1.0, 2.0, 0.7]]), atol=1e-6)


def test_each_sample_of_a_broadcast_batch_is_its_own_problem():
    H, g, A, cl, cu, xl, xu = parts_of(1, (2, 3))
    layer = l1qp.torch.Layer()
    x = layer(*tensors([H, g[:, :1], A[0], cl, cu, xl, xu], torch.float32))
    assert (x.dtype, x.shape) == (torch.float32, (2, 3, 4))
    assert {result.status for result in layer.results} == {"optimal", "infeasible"}
    for i, j in np.ndindex(2, 3):
        assert x[i, j].tolist() == pytest.approx(
            l1qp.solve(H, g[i, 0], A[0, j], cl[i, j], cu[i, j], xl, xu).x, abs=1e-4
        )
    assert torch.autograd.gradcheck(
        lambda g, A: l1qp.torch.solve(H, g, A, cl, cu, xl, xu, hard_bounds=True), tensors([g[:, :1], A[0]])
    )


def test_sparse_matrices_get_gradients_on_their_patterns():
    H, g, A, cl, cu, xl, xu = parts_of(2)
    A = A[0] * (np.abs(A[0]) > 0.4)
    dense, sparse = tensors([A])[0], torch.tensor(A).to_sparse().requires_grad_()
    rows, columns = A.nonzero()
    values = tensors([A[rows, columns]])[0]
    for matrix in (dense, sparse, l1qp.torch.Sparse(values, rows, columns, A.shape)):
        l1qp.torch.solve(sp.csr_array(H), g, matrix, cl, cu, xl, xu, mode="l1").square().sum().backward()
    assert values.grad.abs().max() > 0.01
    assert torch.allclose(values.grad, dense.grad[rows, columns])
    assert torch.allclose(values.grad, sparse.grad.coalesce().values())


def test_a_layer_starts_warm():
    layer = l1qp.torch.Layer(mode="l1")
    counts = [(layer(*tensors(parts_of(3))), sum(result.iterations for result in layer.results))[1] for _ in range(2)]
    assert counts[0] > counts[1] == 0
    assert copy.deepcopy(layer).results == []


def test_a_bad_sample_is_named():
    with pytest.raises(l1qp.torch.SampleError, match="sample 2: unbounded"):
        l1qp.torch.solve(None, torch.tensor([[1.0], [2.0], [-1.0]]), xl=0)
    with pytest.raises(l1qp.torch.SampleError, match="sample 1: .*g"):
        l1qp.torch.solve(None, torch.tensor([[1.0], [np.nan]]), xl=0)
    with pytest.raises(ValueError, match="xl has the shape"):
        l1qp.torch.solve(None, torch.ones(2), xl=torch.ones(3))


def test_a_best_point_that_jumps_with_the_matrix_warns():
    (A,) = tensors([[[1.0, 1], [1, 1]]])
    x = l1qp.torch.solve(np.eye(2), [1, 0], A, [3, -np.inf], [np.inf, 1], row_weights=[2, 1])
    with pytest.warns(l1qp.Notice, match="jumps"):
        x[0].backward()


def test_importing_l1qp_loads_neither_framework():
    subprocess.run(
        [sys.executable, "-c", "import sys, l1qp; assert not {'torch', 'jax'} & set(sys.modules)"], check=True
    )
