"""l1qp for Pyomo: `solve`, `explain`, `relax`, `sensitivity` and `problem`, and `SolverFactory("l1qp")`.

A member's `constraint` or `variable` is the model's component, and `index` is its index there. A key of `weights`,
`priorities` and `hard` is a component, one of its entries, or its name; a value may be a dict by index.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
import scipy.sparse
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from . import _core
from ._modelling import Adapter, Member, Selection, Translation, limits, plain, refuse_integers
from ._problem import Problem
from ._result import Result

__all__ = ["L1QP", "explain", "problem", "relax", "sensitivity", "solve"]

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


def _entry_name(entry: Any) -> str:
    """The indices of the blocks above it come with its own, so that site[1].cap[2] is of the family site.cap."""
    stems: list[str] = []
    indices: list[Any] = []
    while (block := entry.parent_block()) is not None:
        component = entry.parent_component()
        stems.append(component.local_name)
        if component is not entry:
            index = entry.index()
            indices[:0] = index if type(index) is tuple else (index,)
        entry = block
    stem = plain(".".join(reversed(stems)))
    return f"{stem}[{','.join(map(plain, indices))}]" if indices else stem


def _entry_names(entries: list[Any]) -> list[str]:
    """The same, with the work for each component done once."""
    names, last, opening = [], None, ""
    for entry in entries:
        component = entry.parent_component()
        if component is entry:
            names.append(_entry_name(entry))
            continue
        if component is not last:
            whole = _entry_name(component)
            last, opening = component, whole[:-1] + "," if whole.endswith("]") else whole + "["
        index = entry.index()
        names.append(f"{opening}{','.join(map(plain, index)) if type(index) is tuple else plain(index)}]")
    return names


class _Translation(Translation):
    """A fixed variable is a constant, as it is for Pyomo's own writers."""

    def __init__(self, model: Any, relax_integers: bool) -> None:
        if not isinstance(model, pyo.Block) and getattr(model, "ctype", None) is not pyo.Block:
            raise TypeError(f"expected a Pyomo model, not {type(model).__name__}")
        if not model.is_constructed():
            raise ValueError("the model is abstract; give the instance that create_instance makes")
        self.model = model
        for kind in model.collect_ctypes(active=True):
            if issubclass(kind, ActiveComponent) and kind not in _UNDERSTOOD:
                for other in model.component_data_objects(kind, active=True):
                    raise ValueError(f"l1qp does not solve models with a {kind.__name__}, such as {other.name}")
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}
        self.rows = list(model.component_data_objects(pyo.Constraint, active=True))

        values: list[float] = []
        columns: list[int] = []
        starts, lower, upper = [0], [], []
        for row in self.rows:
            least, body, most = row.to_bounded_expression(evaluate_bounds=True)
            terms = generate_standard_repn(body, quadratic=False)
            if terms.nonlinear_expr is not None:
                raise ValueError(
                    f"l1qp needs linear constraints, but {row.name} has the terms {str(terms.nonlinear_expr):.100}"
                )
            values += terms.linear_coefs
            columns += self._positions(terms.linear_vars)
            starts.append(len(values))
            lower.append(-math.inf if least is None else least - terms.constant)
            upper.append(math.inf if most is None else most - terms.constant)
        self.problem = self._with_objective()
        n = len(self.variables)
        if n == 0:
            raise ValueError("the model has no free variable in its objective or its constraints")
        self.problem.A = scipy.sparse.csr_array((values, columns, starts), shape=(len(self.rows), n), dtype=float)
        self.problem.cl, self.problem.cu = np.array(lower, float), np.array(upper, float)
        least, most = zip(*(variable.bounds for variable in self.variables), strict=True)
        self.problem.xl, self.problem.xu = limits(least, -math.inf), limits(most, math.inf)
        self.problem.integer_columns = [j for j, variable in enumerate(self.variables) if not variable.is_continuous()]
        if self.problem.integer_columns and not relax_integers:
            raise refuse_integers([self.variables[j].name for j in self.problem.integer_columns])

    def _positions(self, variables: Any) -> list[int]:
        columns = self._columns
        for variable in variables:
            if id(variable) not in columns:
                columns[id(variable)] = len(columns)
                self.variables.append(variable)
        return [columns[id(variable)] for variable in variables]

    def _with_objective(self) -> Problem:
        objectives = list(self.model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(f"the model has several active objectives: {', '.join(one.name for one in objectives)}")
        terms = generate_standard_repn(objectives[0].expr if objectives else 0)
        if terms.nonlinear_expr is not None:
            raise ValueError(
                f"l1qp needs a quadratic objective, but {objectives[0].name} has the terms "
                f"{str(terms.nonlinear_expr):.100}"
            )
        linear = self._positions(terms.linear_vars)
        first, second = (self._positions([pair[k] for pair in terms.quadratic_vars]) for k in (0, 1))
        n = len(self.variables)
        half = (
            scipy.sparse.csc_array((terms.quadratic_coefs, (first, second)), shape=(n, n), dtype=float)
            if first
            else None
        )
        return Problem(
            None if half is None else half + half.T,
            np.bincount(np.array(linear, int), np.array(terms.linear_coefs, float), n),
            f=terms.constant,
            sense="maximize" if objectives and not objectives[0].is_minimizing() else "minimize",
            name="" if self.model.name == "unknown" else self.model.name,
        )

    def name_entries(self) -> None:
        self.problem.row_names, self.problem.column_names = _entry_names(self.rows), _entry_names(self.variables)

    def row(self, i: int) -> Member:
        entry = self.rows[i]
        return Member(entry.parent_component(), entry.index(), _entry_name(entry))

    def column(self, j: int) -> Member:
        entry = self.variables[j]
        return Member(None, entry.index(), _entry_name(entry), entry.parent_component())

    def select(self, key: Any, value: Any) -> Iterator[Selection]:
        key = self.model.find_component(key) if isinstance(key, str) else key
        kind = getattr(key, "ctype", None)
        if kind not in (pyo.Constraint, pyo.Var) or key.model() is not self.model.model():
            return
        if kind is pyo.Constraint and not hasattr(self, "_rows"):
            self._rows = {id(row): i for i, row in enumerate(self.rows)}
        places = self._rows if kind is pyo.Constraint else self._columns
        if isinstance(value, Mapping) or getattr(value, "is_indexed", bool)():
            pairs = [(key[index], pyo.value(figure)) for index, figure in value.items()]
        else:
            pairs = [(entry, pyo.value(value)) for entry in (key.values() if key.is_indexed() else [key])]
        pairs = [(places[id(entry)], figure) for entry, figure in pairs if id(entry) in places]
        yield Selection(kind is pyo.Constraint, [place for place, _ in pairs], [figure for _, figure in pairs])

    def assign(self, result: Result) -> float:
        for variable, value in zip(self.variables, result.x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        for name, entries, values in (("dual", self.rows, result.y), ("rc", self.variables, result.z)):
            suffix = self.model.component(name)
            if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
                suffix.clear_all_values()
                suffix.update(zip(entries, values.tolist(), strict=True))
        return result.objective


_adapter = Adapter(_Translation)
problem, solve, explain, relax, sensitivity = (
    _adapter.problem,
    _adapter.solve,
    _adapter.explain,
    _adapter.relax,
    _adapter.sensitivity,
)

_ENDS = {
    "optimal": TerminationCondition.optimal,
    "local_minimizer": TerminationCondition.locallyOptimal,
    "dead_point": TerminationCondition.feasible,
    "infeasible": TerminationCondition.infeasible,
    "unbounded": TerminationCondition.unbounded,
    "iteration_limit": TerminationCondition.maxIterations,
    "time_limit": TerminationCondition.maxTimeLimit,
    "objective_limit": TerminationCondition.minFunctionValue,
    "interrupted": TerminationCondition.userInterrupt,
}


@pyo.SolverFactory.register("l1qp", doc="The l1-penalty solver for quadratic programs, feasible or not")
class L1QP:
    """What `SolverFactory("l1qp")` gives. Its `options` are those of `l1qp.solve`, and `relax_integers`."""

    name = "l1qp"

    def __init__(self, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        self.options = {**(options or {}), **keywords}
        #: The `l1qp.Result` of the last solve.
        self.result: Result | None = None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, _core.version.split(".")))

    def warm_start_capable(self) -> bool:
        return True

    def __enter__(self) -> L1QP:
        return self

    def __exit__(self, *error: object) -> None:
        """There is nothing to close."""

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        warmstart: bool = False,
        symbolic_solver_labels: bool = False,
        options: Mapping[str, Any] | None = None,
    ) -> Any:
        """As Pyomo's other solvers do."""
        keywords = {
            "verbose": tee,
            **({} if timelimit is None else {"time_limit": timelimit}),
            **self.options,
            **(options or {}),
        }
        translation = _Translation(model, keywords.pop("relax_integers", False))
        if symbolic_solver_labels:
            translation.name_entries()
        if warmstart:
            keywords["warm_start"] = [variable.value or 0.0 for variable in translation.variables]
        self.result = result = translation.solve(keywords)

        results = SolverResults()
        end = _ENDS.get(result.status, TerminationCondition.error)
        results.solver.name, results.solver.message, results.solver.wallclock_time = (
            self.name,
            result.message,
            result.seconds,
        )
        results.solver.termination_condition = end
        results.solver.status = SolverStatus.ok if result.is_solved else TerminationCondition.to_solver_status(end)
        results.problem.number_of_variables, results.problem.number_of_constraints = len(result.x), len(result.y)
        results.problem.sense = pyo.maximize if translation.problem.sense == "maximize" else pyo.minimize
        if result.status == "optimal":
            results.problem.lower_bound = results.problem.upper_bound = result.objective
        if result.is_solved and load_solutions:
            translation.assign(result)
        elif result.is_solved:
            _attach_solution(results, translation, result)
        return results


def _attach_solution(results: Any, translation: _Translation, result: Result) -> None:
    """For `model.solutions.load_from`."""
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal
    for j, variable in enumerate(translation.variables):
        symbols.addSymbol(variable, f"x{j}")
        solution.variable[f"x{j}"] = {"Value": float(result.x[j]), "Rc": float(result.z[j])}
    for i, row in enumerate(translation.rows):
        symbols.addSymbol(row, f"c{i}")
        solution.constraint[f"c{i}"] = {"Dual": float(result.y[i])}
    results.solution.insert(solution)
    results._smap = symbols
