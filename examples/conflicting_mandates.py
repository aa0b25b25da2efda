"""A portfolio of least risk, under mandates that cannot all be met.

The budget and the ban on short sales are hard; the weights say which mandate should give way.
"""

from math import inf

import l1qp

problem = l1qp.Problem(
    H=[[4, 2, 0, 1], [2, 9, 5, 3], [0, 5, 36, 10], [1, 3, 10, 25]],
    A=[[1, 1, 1, 1], [2, 4, 8, 6], [1, 0, 0, 0], [0, 0, 0, 1]],
    cl=[1, 5.6, 0.5, None],
    cu=[1, None, None, 0.2],
    xl=0,
    row_weights=[inf, 1, 10, 10],
    bound_weights=inf,
    row_names=["budget", "yield", "safe assets", "liquidity"],
    column_names=["bonds", "credit", "shares", "property"],
)

found = l1qp.explain(problem)  # print(found) tells the whole story
for change in found.repair or []:
    print(f"change {change.name} from {change['from']:.2f} to {change.to:.2f}")
for name, share in zip(found.result.column_names, found.result.x, strict=True):
    if share > 1e-9:
        print(f"hold {share:.2f} in {name}")
