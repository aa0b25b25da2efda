#include "specfile/keywords.hpp"

namespace l1qp::specfile {
namespace {

constexpr std::string_view no_units = "l1qp has no Fortran units; its log goes to standard error";
constexpr std::string_view own_memory = "l1qp finds its own memory";
constexpr std::string_view own_solver = "l1qp has its own factorizations";
constexpr std::string_view no_sif = "l1qp writes no SIF file while it solves";

std::vector<Keyword> qpa_problem_keywords(Options& options, const Values& values) {
  Mode& mode = options.mode;
  const auto set_qp = [&](bool is_on) { mode = is_on ? Mode::qp : mode == Mode::qp ? Mode::l1 : mode; };
  const auto set_bounded = [&](bool is_on) {
    mode = is_on ? Mode::l1_bounded : mode == Mode::l1_bounded ? Mode::l1 : mode;
  };
  return {
      {"solve-qp",
       logical(set_qp, [&] { return mode == Mode::qp; }),
       "raise the penalties until the constraints hold: mode qp",
       {},
       Keyword::Role::overrules},
      {"solve-within-bounds", logical(set_bounded, [&] { return mode == Mode::l1_bounded; }),
       "unless solve-qp is on, raise rho_b until the bounds hold: mode l1-bounded"},
      {"infinity-value",
       values.number(options.infinite_limit),
       "a limit of this size is infinite, as one of 1e19 always is",
       {"infinite-bound-size", "inf_bound"}},
      {"feasibility-tolerance",
       values.number(options.feasibility_tolerance),
       "a constraint that is missed by less than this share of its size counts as satisfied",
       {"ftol", "feas_tol"}},
      {"multiplier-tolerance",
       values.number(options.multiplier_tolerance),
       "a multiplier may be this far outside its interval",
       {"optimality-tolerance", "optim_tol"}},
      {"maximum-number-of-iterations",
       values.number(options.iteration_limit, Negative::unlimited),
       "not counting interior steps",
       {"iterations-limit", "max_iter"}},
      {"maximum-cpu-time-limit", values.number(options.cpu_time_limit, Negative::unlimited), "processor seconds"},
      {"maximum-clock-time-limit", values.number(options.time_limit, Negative::unlimited), "wall-clock seconds"},
      {"minimum-objective-before-unbounded", values.number(options.objective_limit),
       "stop, with the status objective_limit, at a feasible point whose objective is lower"},
      {"cold-start-strategy",
       with_aliases(choice(options.start, {{}, {}, {}, 0, 1, 2, 3, 4}), {{"Nag_Cold", "cold"}, {"Nag_Warm", "given"}}),
       "where the first working set comes from",
       {"start"}},
      {"first-engine", choice(options.first_engine),
       "the engine that the penalty method tries first, in re-solves too, if it can take the problem"},
      {"presolve", choice(options.presolve),
       "whether a convex problem is first rid of the rows and variables that it does not need"},
      {"temporarily-perturb-constraint-bounds", logical(options.perturbs_limits), "at a degenerate point"},
      {"print-level", values.number(options.print.level, Negative::zero),
       "as in the method's manual; for the penalty method 1 is a line for each iteration, 2 adds detail, and 3 the "
       "vectors"},
      {"start-print", values.number(options.print.first_iteration, Negative::zero), "the first iteration to print"},
      {"stop-print", values.number(options.print.last_iteration, Negative::unlimited), "the last iteration to print"},
      {"output-line-prefix", text(options.print.prefix), "what each printed line starts with", {"prefix"}},
  };
}

std::vector<Keyword> qpa_method_keywords(Options& options, const Values& values) {
  PenaltyOptions& penalty = options.penalty;
  return {
      {"preconditioner-used",
       choice(penalty.preconditioner, {0, 1, 2, 3, 4, 5}),
       "what stands for H in the preconditioner",
       {"preconditioner"}},
      {"semi-bandwidth-for-band-preconditioner", values.number(penalty.semi_bandwidth), "for preconditioners 3 and 5"},
      {"full-max-fill-ratio", values.number(penalty.max_fill_ratio),
       "preconditioner 0 turns to a band if the factors have this many times the entries of their matrix"},
      {"factorization-used", choice(penalty.elimination, {0, 1, 2}), "how the reference matrix is factorized"},
      {"maximum-column-nonzeros-in-schur-complement", values.number(penalty.max_column_entries),
       "with a longer column of A, the Schur-complement factorization gives way to the augmented one"},
      {"maximum-dimension-of-schur-complement", values.number(penalty.max_schur_size),
       "changes of the working set between two factorizations"},
      {"maximum-refinements", values.number(penalty.max_refinements), "of each solve with the preconditioner"},
      {"pivot-tolerance-used", values.number(penalty.pivot_tolerance),
       "the least size of a pivot beside its column; a small one rises to 0.01 if accuracy suffers"},
      {"pivot-tolerance-used-for-dependencies", values.number(penalty.dependency_pivot_tolerance),
       "the same, when a proposed working set is searched for dependent members"},
      {"zero-pivot-tolerance", values.number(penalty.zero_pivot_tolerance),
       "an entry of the scaled matrix that is smaller cannot be a pivot"},
      {"maximum-number-of-cg-iterations", values.number(penalty.max_cg_iterations, Negative::unset),
       "for one direction; auto is twice the degrees of freedom"},
      {"inner-iteration-relative-accuracy-required", values.number(penalty.cg_relative_tolerance),
       "CG stops when its residual has fallen by this factor; auto is rough on a new working set, then exact"},
      {"inner-iteration-absolute-accuracy-required", values.number(penalty.cg_absolute_tolerance),
       "CG also stops when its residual is this small"},
      {"deletion-strategy", values.number(penalty.deletion_strategy),
       "0: the worst multiplier leaves; k: the worst of the k that joined last; auto: the steepest edge"},
      {"residual-monitor-interval", values.number(penalty.residual_check_interval),
       "iterations between checks that the working set is on its limits; 0: only at a minimiser"},
      {"increase-rho-g-factor", values.number(penalty.rho_g_factor),
       "what multiplies a rho_g that is too small; auto jumps past the multipliers"},
      {"increase-rho-b-factor", values.number(penalty.rho_b_factor), "the same for rho_b"},
      {"maximum-infeasible-iterations-before-rho-increase", values.number(penalty.violation_check_interval),
       "after so many iterations a penalty rises unless its violation has shrunk enough"},
      {"infeasible-g-required-improvement-factor", values.number(penalty.required_improvement.g),
       "the share of the rows' violation that may remain after them"},
      {"infeasible-b-required-improvement-factor", values.number(penalty.required_improvement.b),
       "the same for the bounds"},
  };
}

std::vector<Keyword> qpa_unused_keywords() {
  return {
      {"error-printout-device", unused_number(), no_units},
      {"printout-device", unused_number(), no_units},
      {"restore-problem-on-output", unused_number(), "l1qp never changes the problem that it is given"},
      {"treat-zero-bounds-as-general", unused_logical(), "l1qp treats every bound as general"},
      {"initial-integer-workspace", unused_number(), own_memory},
      {"initial-real-workspace", unused_number(), own_memory},
      {"array-syntax-worse-than-do-loop", unused_logical(), "it is about Fortran compilers"},
      {"symmetric-linear-equation-solver", unused_text(), own_solver},
      {"definite-linear-equation-solver", unused_text(), own_solver},
      {"generate-sif-file", unused_logical(), no_sif},
      {"sif-file-name", unused_text(), no_sif},
      {"sif-file-device", unused_number(), no_sif},
  };
}

std::vector<Keyword> own_keywords(Options& options, const Values& values) {
  constexpr Keyword::Role restates = Keyword::Role::restates;
  return {
      {"mode", choice(options.mode), "the same as solve-qp and solve-within-bounds", {}, restates},
      {"time-limit", values.number(options.time_limit), "the same as maximum-clock-time-limit", {}, restates},
      {"iteration-limit",
       values.number(options.iteration_limit),
       "the same as maximum-number-of-iterations",
       {},
       restates},
      {"method", choice(options.method), "the method that solves the problem"},
      {"measure", choice(options.measure),
       "what the best point of an infeasible problem minimises: the weighted sum of the violations, of their squares, "
       "or of the violated constraints"},
      {"crossed-bounds", choice(options.crossed_bounds),
       "what a lower limit above its upper one is; auto is an error for the library's solve and Solver, and a conflict "
       "elsewhere"},
      {"precision", choice(options.precision), "of the arithmetic"},
      {"work-limit", values.number(options.work_limit), "working-set iterations and interior steps together"},
      {"rho-g", values.number(options.rho_g),
       "the penalty on the rows, or its starting value; auto is 1, or is chosen from the data"},
      {"rho-b", values.number(options.rho_b), "the same for the bounds"},
      {"check-tolerance", values.number(options.check_tolerance),
       "the largest relative residual that a claim may have, unless the feasibility or the multiplier tolerance is "
       "larger"},
      {"scale-option", values.number(options.scale.option),
       "0: none; 1: rows, columns and objective are equilibrated; 2: x is also scaled to its limits"},
      {"scale-tolerance", values.number(options.scale.tolerance),
       "passes go on while each shrinks the spread by this factor; auto makes two"},
      {"max-factor-entries", values.number(options.max_factor_entries),
       "the automatic choices avoid a factorization with more entries; the dense method, and below the default the "
       "penalty method, refuse to hold more"},
      {"threads", values.number(options.threads),
       "at most so many share large factorizations; auto is one for each available core"},
      {"back-end", choice(options.back_end),
       "what factorizes the matrices of the interior engine and of block pivoting"},
      {"ordering", choice(options.ordering),
       "of those matrices; dissection is kept only if it is the cheaper, and needs SCOTCH"},
      {"least-tuned-size", values.number(options.least_tuned_size),
       "the fewest variables plus rows that these options were tuned on; a problem under a quarter of that gets a "
       "notice"},
      {"most-tuned-size", values.number(options.most_tuned_size),
       "the most; a problem over four times that gets a notice"},
  };
}

}  // namespace

std::vector<Keyword> keywords(Options& options) {
  const Values values(options);
  std::vector<Keyword> table;
  const auto add = [&](Block block, std::vector<Keyword> some, const std::vector<Method>& methods = {}) {
    for (Keyword& keyword : some) {
      keyword.block = block;
      keyword.methods = methods;
      table.push_back(std::move(keyword));
    }
  };
  add(Block::qpa, qpa_problem_keywords(options, values));
  add(Block::qpa, qpa_method_keywords(options, values), {Method::penalty});
  add(Block::qpa, qpa_unused_keywords());
  add(Block::l1qp, own_keywords(options, values));
  add(Block::l1qp, elastic_keywords(options, values));
  add(Block::l1qp, output_keywords(options, values));
  add(Block::l1qp, two_phase_keywords(options, values), {Method::two_phase_dense, Method::two_phase_sparse});
  add(Block::l1qp, dense_keywords(options, values), {Method::two_phase_dense});
  add(Block::l1qp, sparse_keywords(options, values), {Method::two_phase_sparse});
  return table;
}

}  // namespace l1qp::specfile
