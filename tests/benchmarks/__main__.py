"""l1qp's benchmarks. Tables go to standard output as Markdown, and progress to standard error."""

import argparse
import math

from control_loop import control_loop
from families import FAMILIES
from infeasible import infeasible
from isolated import run
from layers import gradient_cost, layers
from planning import planning
from race import problems, race
from ranks import ranks
from solvers import PEERS, Data, with_l1qp
from translating import translating
from tuning import tuning

import l1qp

HOUR = 3600


def growth(family, sizes):
    print("| Variables | Seconds | Growth | MiB | Growth |\n| --- | --- | --- | --- | --- |")
    before = None
    for size in sizes:
        data = Data(FAMILIES[family](int(size)))
        now = min(run(with_l1qp, data, HOUR) for _ in range(3))
        steps = (f"{now[k] / before[k]:.1f}" if before else "" for k in (0, 2))
        print(f"| {size:,.0f} | {now.seconds:.2f} | {next(steps)} | {now.mebibytes:.0f} | {next(steps)} |")
        before = now


def threads(sources, count, back_end):
    print(f"| Problem | Seconds with 1 thread | With {count} | Speed-up |\n| --- | --- | --- | --- |")
    for name, problem in problems(sources):
        one, many = (
            run(lambda d, limit, k=k: with_l1qp(d, limit, threads=k, back_end=back_end), Data(problem), HOUR).seconds
            for k in (1, count)
        )
        print(f"| {name} | {one:.1f} | {many:.1f} | {one / many:.2f} |")


def methods(sources):
    """Each contender of `l1qp compare`, over the default."""
    for k, (name, problem) in enumerate(problems(sources)):
        runs = l1qp.compare(problem, threads=1, time_limit=2).runs
        if k == 0:
            print("| Problem | Default, ms |", " | ".join(f"`{run.contender}`" for run in runs[1:]), "|")
            print("| --- " * (len(runs) + 1) + "|")
        cells = (
            f"{run.seconds / runs[0].seconds:.1f}" if run.status == runs[0].status else run.status for run in runs[1:]
        )
        print(f"| {name} | {1e3 * runs[0].seconds:.1f} |", " | ".join(cells), "|")


parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
commands = parser.add_subparsers(required=True)
source_help = f"a file, a folder, or FAMILY:SIZE with one of: {', '.join(FAMILIES)}"

command = commands.add_parser("race", help="cold solves of feasible convex problems, beside the peers")
command.add_argument("sources", nargs="+", help=source_help)
command.add_argument("--peers", nargs="+", choices=PEERS, help="by default, all that are installed")
command.add_argument("--time-limit", dest="limit", type=float, default=10)
command.add_argument("--max-size", type=float, default=math.inf, help="in variables and rows")
command.add_argument("--profile", help="the picture to write, such as profile.svg")
command.add_argument("--by-problem", action="store_true", help="also a line for each, against its fastest peer")
command.set_defaults(work=race)

command = commands.add_parser("loop", help="warm re-solves of a sequence of files, beside DAQP")
command.add_argument("files", nargs="*", help="by default, a generated sequence")
command.add_argument("--horizon", type=int, default=20, help="the variables of the generated sequence")
command.set_defaults(work=control_loop)

command = commands.add_parser("infeasible", help="the same problems with contradicting rows added")
command.add_argument("sources", nargs="+", help=source_help)
command.set_defaults(work=infeasible)

command = commands.add_parser("planning", help="a planning model with one wrong figure, beside its feasible twin")
command.add_argument("--towns", type=int, default=60)
command.add_argument("--days", type=int, default=250)
command.set_defaults(work=planning)

command = commands.add_parser("layers", help="forward and backward through a batch, beside the other layers")
command.add_argument("sizes", nargs="+", type=float)
command.add_argument("--batch", type=int, default=128)
command.set_defaults(work=layers)

command = commands.add_parser("gradient", help="the cost of a gradient, beside that of the solve")
command.add_argument("sources", nargs="+", help=source_help)
command.set_defaults(work=gradient_cost)

command = commands.add_parser("translate", help="a modelling tool's model to a Problem, beside its own LP writer")
command.add_argument("rows", type=float)
command.set_defaults(work=translating)

command = commands.add_parser("methods", help="l1qp's three methods, from cold and from their best starts")
command.add_argument("sources", nargs="+", help=source_help)
command.set_defaults(work=methods)

command = commands.add_parser("tune", help="tunes on six problems of each family, and times the outcome on six others")
command.add_argument("sources", nargs="+", help="each as FAMILY:SIZE")
command.add_argument("--budget", type=float, default=10, help="seconds for each family")
command.set_defaults(work=tuning)

command = commands.add_parser("growth", help="time and memory as a family grows")
command.add_argument("family", choices=FAMILIES)
command.add_argument("sizes", nargs="+", type=float)
command.set_defaults(work=growth)

command = commands.add_parser("threads", help="one thread against several")
command.add_argument("sources", nargs="+", help=source_help)
command.add_argument("--count", type=int, default=2)
command.add_argument("--back-end", default="auto")
command.set_defaults(work=threads)

command = commands.add_parser("ranks", help="the peak memory of each rank, under MPI")
command.add_argument("command", help="an l1qp that was built with L1QP_WITH_MPI")
command.add_argument("source", help=source_help)
command.add_argument("--counts", nargs="+", type=int, default=[1, 2, 4])
command.set_defaults(work=ranks)

arguments = vars(parser.parse_args())
arguments.pop("work")(**arguments)
