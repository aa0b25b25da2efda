"""l1qp and its peers behind one call. Each gives x, the multipliers [z; y] in l1qp's signs, and its seconds.

The time is that of the solver's own set-up and solve, from data already in its format. All keep their default
tolerances but OSQP, whose 1e-3 could never pass the check.
"""

from importlib.util import find_spec
from time import perf_counter

import numpy as np
import scipy.sparse as sp

import l1qp


class Data:
    """A minimisation, with its bounds and rows also as the terms lower <= Cx <= upper."""

    def __init__(self, problem):
        n, m = problem.columns, problem.rows
        sign = -1 if problem.sense == "maximize" else 1

        def full(part, size, absent):
            return np.array(np.broadcast_to(absent if part is None else part, size), float)

        self.n, self.m = n, m
        self.H = sign * sp.csc_matrix((n, n) if problem.H is None else problem.H, dtype=float)
        self.A = sp.csc_matrix((m, n) if problem.A is None else problem.A, dtype=float)
        self.g = sign * full(problem.g, n, 0)
        self.f = sign * problem.f
        self.lower = np.r_[full(problem.xl, n, -np.inf), full(problem.cl, m, -np.inf)]
        self.upper = np.r_[full(problem.xu, n, np.inf), full(problem.cu, m, np.inf)]
        self.C = sp.vstack([sp.identity(n), self.A], format="csr")

    def error(self, x, u):
        """The worst of the primal, dual and complementarity residuals, each relative to the size of its own terms."""
        x, u = np.asarray(x, float), np.asarray(u, float)
        pressed = np.where(u > 0, self.lower, self.upper)
        u, pressed = (np.where(np.isfinite(pressed), part, 0) for part in (u, pressed))
        values, reach, curved = self.C @ x, abs(self.C) @ abs(x), self.H @ x
        primal = np.maximum(self.lower - values, values - self.upper) / (1 + reach)
        dual = abs(curved + self.g - self.C.T @ u) / (1 + abs(self.H) @ abs(x) + abs(self.g) + abs(self.C.T) @ abs(u))
        gap = abs(u) @ np.maximum(abs(values - pressed) - 1e-15 * reach, 0)
        return np.max([primal.max(), dual.max(), gap / (1 + abs(x @ (curved / 2 + self.g) + self.f))])


def timed(work):
    start = perf_counter()
    return work(), perf_counter() - start


def require_room(d):
    if d.n * (d.n + d.m) > 3e7:
        raise MemoryError


def with_l1qp(d, limit, **options):
    parts = d.H, d.g, d.A, d.lower[d.n :], d.upper[d.n :], d.lower[: d.n], d.upper[: d.n]
    result = l1qp.solve(*parts, f=d.f, time_limit=limit, **({"threads": 1} | options))
    return result.x, np.r_[result.z, result.y], result.seconds


def with_piqp(d, limit, is_dense=False):
    import piqp

    A, lower, upper = d.A.tocsr(), d.lower[d.n :], d.upper[d.n :]
    equal = np.flatnonzero(lower == upper)
    other = np.flatnonzero((lower != upper) & (np.isfinite(lower) | np.isfinite(upper)))
    parts = d.H, d.g, A[equal].tocsc(), lower[equal], A[other].tocsc(), lower[other], upper[other]
    if is_dense:
        require_room(d)
        parts = [part.toarray(order="F") if sp.issparse(part) else part for part in parts]
    solver = piqp.DenseSolver() if is_dense else piqp.SparseSolver()
    _, seconds = timed(lambda: (solver.setup(*parts, d.lower[: d.n], d.upper[: d.n]), solver.solve()))
    found = solver.result
    u = np.r_[found.z_bl - found.z_bu, np.zeros(d.m)]
    u[d.n + equal] = -found.y
    u[d.n + other] = found.z_l - found.z_u
    return np.array(found.x), u, seconds


def with_dense_piqp(d, limit):
    return with_piqp(d, limit, is_dense=True)


def with_highs(d, limit):
    import highspy

    model = highspy.HighsModel()
    lp, hessian, triangle = model.lp_, model.hessian_, sp.tril(d.H, format="csc")
    lp.num_col_, lp.num_row_, lp.col_cost_ = d.n, d.m, d.g
    lp.col_lower_, lp.row_lower_ = np.split(d.lower, [d.n])
    lp.col_upper_, lp.row_upper_ = np.split(d.upper, [d.n])
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = d.A.indptr, d.A.indices, d.A.data
    if triangle.nnz:
        hessian.dim_ = d.n
        hessian.start_, hessian.index_, hessian.value_ = triangle.indptr, triangle.indices, triangle.data
    highs = highspy.Highs()
    for option in (("output_flag", False), ("threads", 1), ("time_limit", float(limit))):
        highs.setOptionValue(*option)
    highs.passModel(model)
    _, seconds = timed(highs.run)
    found = highs.getSolution()
    return found.col_value, np.r_[found.col_dual, found.row_dual], seconds


def with_qpa(d, limit):
    from galahad import qpa

    H, A = sp.tril(d.H, format="coo"), d.A.tocoo()
    controls = qpa.initialize()
    controls.update(solve_qp=True, maxit=2**30, clock_time_limit=float(limit))
    places = [item for M in (H, A) for item in ("coordinate", M.nnz, M.row.astype(int), M.col.astype(int), None)]
    limits = d.lower[d.n :], d.upper[d.n :], d.lower[: d.n], d.upper[: d.n]
    start = np.zeros(d.n), np.zeros(d.m), np.zeros(d.n)

    def work():
        qpa.load(d.n, d.m, *places, controls)
        return qpa.solve_qp(d.n, d.m, d.f, d.g, H.nnz, H.data, A.nnz, A.data, *limits, *start)

    found, seconds = timed(work)
    return found[0], np.r_[found[3], found[2]], seconds


def with_clarabel(d, limit):
    import clarabel

    is_equal = d.lower == d.upper
    groups = [np.flatnonzero(mask) for mask in (is_equal, *(np.isfinite(s) & ~is_equal for s in (d.lower, d.upper)))]
    terms, signs = np.concatenate(groups), np.repeat([-1, -1, 1], [len(group) for group in groups])
    rows = (sp.diags(signs.astype(float)) @ d.C[terms]).tocsc()
    right = np.where(signs > 0, d.upper[terms], -d.lower[terms])
    cones = [clarabel.ZeroConeT(len(groups[0])), clarabel.NonnegativeConeT(len(terms) - len(groups[0]))]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    found = clarabel.DefaultSolver(sp.triu(d.H, format="csc"), d.g, rows, right, cones, settings).solve()
    return found.x, np.bincount(terms, -signs * found.z, d.n + d.m), found.solve_time


def with_osqp(d, limit):
    import osqp

    terms = np.flatnonzero(np.isfinite(d.lower) | np.isfinite(d.upper))
    solver = osqp.OSQP()
    settings = {"eps_abs": 1e-7, "eps_rel": 1e-7, "polishing": True, "max_iter": 2**30, "time_limit": limit}
    solver.setup(d.H, d.g, d.C[terms].tocsc(), d.lower[terms], d.upper[terms], verbose=False, **settings)
    found = solver.solve(raise_error=False)
    return found.x, np.bincount(terms, -found.y, d.n + d.m), found.info.run_time


def with_daqp(d, limit):
    import daqp

    require_room(d)
    equality = 5
    kinds = (equality * (d.lower == d.upper)).astype(np.intc)
    x, _, _, info = daqp.solve(d.H.toarray(), d.g, d.A.toarray(), d.upper, d.lower, kinds, iter_limit=2**30)
    return x, -info["lam"], info["setup_time"] + info["solve_time"]


PEERS = {
    "PIQP": ("piqp", with_piqp),
    "Dense PIQP": ("piqp", with_dense_piqp),
    "HiGHS": ("highspy", with_highs),
    "QPA": ("galahad", with_qpa),
    "Clarabel": ("clarabel", with_clarabel),
    "OSQP": ("osqp", with_osqp),
    "DAQP": ("daqp", with_daqp),
}


def installed_peers():
    return {name: solve for name, (module, solve) in PEERS.items() if find_spec(module)}
