"""The time to translate a model with its names, beside the time that its own tool takes to write it as an LP file."""

import tempfile
import timeit
import warnings
from pathlib import Path

import l1qp

SITES = 100


def in_pyomo(hours):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.make, model.store = (pyo.Var(range(SITES), range(hours), bounds=(0, 9)) for _ in range(2))
    model.balance = pyo.Constraint(
        range(SITES),
        range(hours),
        rule=lambda m, s, t: m.make[s, t] + 0.9 * m.store[s, (t - 1) % hours] - m.store[s, t] == 5,
    )
    model.cost = pyo.Objective(expr=sum(model.make.values()))
    return model, lambda file: model.write(str(file))


def in_pulp(hours):
    import pulp

    model = pulp.LpProblem()
    make, store = (model.add_variable_dicts(name, (range(SITES), range(hours)), 0, 9) for name in ("make", "store"))
    model += pulp.lpSum(one for site in make.values() for one in site.values())
    for s in range(SITES):
        for t in range(hours):
            model += make[s][t] + 0.9 * store[s][(t - 1) % hours] - store[s][t] == 5, f"balance_{s}_{t}"
    return model, model.writeLP


def in_linopy(hours):
    import linopy

    model = linopy.Model()
    make, store = (
        model.add_variables(0, 9, {"site": range(SITES), "hour": range(hours)}, name=name) for name in ("make", "store")
    )
    model.add_constraints(make + 0.9 * store.roll(hour=1) - store == 5, name="balance")
    model.add_objective(make.sum())
    return model, lambda file: model.to_file(file, progress=False)


def translating(rows):
    print("| Tool | Its own LP file, s | l1qp's `problem`, s | Ratio |\n| --- | --- | --- | --- |")
    for name, build in (("Pyomo", in_pyomo), ("PuLP", in_pulp), ("linopy", in_linopy)):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            model, write = build(max(int(rows) // SITES, 2))
            names = {
                "write": write,
                "file": Path(folder, "model.lp"),
                "model": model,
                "problem": getattr(l1qp, name.lower()).problem,
            }
            theirs, ours = (
                min(timeit.repeat(call, "import gc; gc.enable()", number=1, repeat=3, globals=names))
                for call in ("write(file)", "problem(model)")
            )
        print(f"| {name} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.2f} |")
