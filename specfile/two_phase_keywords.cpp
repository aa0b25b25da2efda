#include "specfile/keywords.hpp"

namespace l1qp::specfile {

std::vector<Keyword> elastic_keywords(Options& options, const Values& values) {
  ElasticOptions& elastic = options.elastic;
  const auto set_min_sum = [&](bool is_on) {
    if (!is_on || elastic.mode == 0) elastic.mode = is_on ? std::nullopt : std::optional(0);
  };
  static constexpr auto senses = std::to_array<std::string_view>({"auto", "minimize", "maximize"});
  const auto set_sense = [&](int index) {
    options.sense = index == 0 ? std::nullopt : std::optional(static_cast<Sense>(index - 1));
  };
  const Value type = with_aliases(choice(options.problem_type), {{"QP", "QP2"},
                                                                 {"quadratic program", "QP2"},
                                                                 {"linear program", "LP"},
                                                                 {"feasible point", "FP"},
                                                                 {"Nag_LP", "LP"},
                                                                 {"Nag_FP", "FP"}});
  return {
      {"problem-type",
       type,
       "FP drops the objective, LP drops H, QP1 and QP3 drop g; QP3 and QP4 take H's upper triangle for G, and G'G for "
       "H",
       {"prob"}},
      {"hessian-rows", values.number(options.hessian_rows),
       "H is zero outside so many leading rows and columns; G, below so many rows"},
      {"sense", choice(senses, {}, set_sense, [&] { return options.sense ? 1 + static_cast<int>(*options.sense) : 0; }),
       "in place of the problem's own"},
      {"elastic-mode", values.number(elastic.mode),
       "if infeasible: 0 stops at the first proof, 1 then minimises the composite objective, 2 does so from the start"},
      {"elastic-objective", values.number(elastic.objective),
       "the composite objective: 0 is q, 1 is q + weight * violation, 2 is the violation"},
      {"elastic-weight", values.number(elastic.weight),
       "with these three all auto, an infeasible problem gets its best point"},
      {"min-sum",
       logical(set_min_sum, [&] { return elastic.mode != 0; }),
       "off is the same as elastic-mode 0",
       {"min_infeas", "min_sum_of_infeas"},
       Keyword::Role::restates},
  };
}

std::vector<Keyword> two_phase_keywords(Options& options, const Values& values) {
  TwoPhaseOptions& both = options.two_phase;
  return {
      {"feasibility-phase-iteration-limit",
       values.number(both.feasibility_iteration_limit),
       "while constraints are violated",
       {"feas_phase_iter_lim"}},
      {"optimality-phase-iteration-limit",
       values.number(both.optimality_iteration_limit),
       "once they hold",
       {"opt_phase_iter_lim"}},
      {"maximum-degrees-of-freedom",
       values.number(both.max_degrees_of_freedom),
       "stop, with the status freedom_limit, rather than let the reduced Hessian grow past this",
       {"superbasics-limit", "max_deg_free"}},
      {"infinite-step-size",
       values.number(both.infinite_step),
       "stop, with the status objective_limit, rather than change x by more",
       {"unbounded-step-size", "inf_step"}},
      {"check-frequency",
       values.number(both.check_frequency),
       "iterations between checks that x is on the working set",
       {"fcheck", "check_freq"}},
      {"expand-frequency",
       values.number(both.expand_frequency),
       "the iterations over which EXPAND doubles the feasibility tolerance",
       {"reset_ftol", "expand_freq"}},
      {"crash-tolerance",
       values.number(both.crash_tolerance),
       "dense: how near a limit a constraint must be to start on it (0.01); sparse: the entries that the crash ignores "
       "(0.1)",
       {"crash_tol"}},
  };
}

std::vector<Keyword> dense_keywords(Options& options, const Values& values) {
  return {{"rank-tolerance",
           values.number(options.dense.rank_tolerance),
           "a pivot of the reduced Hessian this small beside the largest is zero",
           {"rank_tol"}}};
}

std::vector<Keyword> sparse_keywords(Options& options, const Values& values) {
  SparseOptions& sparse = options.sparse;
  return {
      {"crash-option", values.number(sparse.crash_option),
       "0: the first basis is the slacks; 1: a triangle from all rows; 2: from the equalities and the rows near a "
       "limit; 3: equalities first"},
      {"pricing", choice(sparse.pricing), "how the nonbasic variable to release is chosen"},
      {"partial-price", values.number(sparse.partial_price), "pricing searches one of so many segments at a time"},
      {"pivot-tolerance", values.number(sparse.pivot_tolerance), "a smaller share of a direction cannot be a pivot"},
      {"qp-solver", choice(sparse.qp_solver), "how systems with the reduced Hessian are solved", {"qpsolver"}},
      {"reduced-hessian-dimension", values.number(sparse.reduced_hessian_dimension),
       "with more superbasic variables, CG takes over"},
      {"factorization-frequency", values.number(sparse.factorization_frequency),
       "the most changes of the basis between two factorizations"},
      {"lu-pivoting", choice(sparse.lu.pivoting),
       "a pivot must be large in its column; in its row too; or in the whole matrix"},
      {"lu-factor-tolerance", values.number(sparse.lu.factor_tolerance), "the largest entry of L"},
      {"lu-update-tolerance", values.number(sparse.lu.update_tolerance),
       "factorize again if an update's pivot is off by so many parts in 1e9"},
      {"lu-density-tolerance", values.number(sparse.lu.density_tolerance),
       "what remains is factorized densely once it is this full"},
      {"lu-singularity-tolerance", values.number(sparse.lu.singularity_tolerance),
       "a column with no larger pivot is replaced by a slack"},
      {"system-information", logical(options.print.lists_crash), "the log tells of the crash"},
      {"dense-if-nonconvex", logical(sparse.is_dense_if_nonconvex),
       "use two-phase-dense if H is not convex; an options file that fits both manuals sets this"},
  };
}

std::vector<Keyword> output_keywords(Options& options, const Values& values) {
  PrintOptions& print = options.print;
  FileOptions& files = options.files;
  return {
      {"print-frequency", values.number(print.frequency), "every so many iterations get a line in the log"},
      {"summary-frequency", values.number(print.summary_frequency), "and in the summary file"},
      {"long-lines", logical(print.has_long_lines), "a two-phase log has all its columns, as in the print file"},
      {"list", logical(print.lists_options), "the print file starts with the options that are not at their defaults"},
      {"solution", logical(print.lists_solution),
       "a two-phase log ends with the solution table, at the levels that call for it"},
      {"scale-print", logical(print.lists_scales), "the log gives the scales"},
      {"timing-level", with_aliases(logical(print.lists_times), {{"0", "F"}, {"1", "T"}, {"2", "T"}, {"3", "T"}}),
       "the log ends with the times"},
      {"print-file",
       file_name(files.print),
       "takes the options, the long form of the log and the solution table",
       {"outfile"}},
      {"summary-file", file_name(files.summary), "takes the short form of the log"},
      {"solution-file", file_name(files.solution), "takes the solution table"},
      {"old-basis-file", file_name(files.old_basis), "a basis map to start from"},
      {"insert-file", file_name(files.insert), "otherwise, an MPS basis to start from"},
      {"load-file", file_name(files.load), "otherwise, a dump to start from"},
      {"new-basis-file", file_name(files.new_basis), "takes a basis map on the way, and at the end"},
      {"backup-basis-file", file_name(files.backup_basis), "takes a second copy on the way"},
      {"save-frequency", values.number(files.save_frequency), "iterations between two basis maps"},
      {"punch-file", file_name(files.punch), "takes the last basis, in the MPS basis format"},
      {"dump-file", file_name(files.dump), "takes the state and the value of every variable and row"},
  };
}

}  // namespace l1qp::specfile
