#include "python/bindings.hpp"

namespace l1qp::python {
namespace {

/// The changes that a quick loop does not make.
void add_rare_changes(const nb::dict& changes, int n, int m, Update& update) {
  const auto given = [&](const char* key) { return changes.contains(key); };
  if (given("H")) to_hessian(changes["H"]).swap(update.H.emplace());
  if (given("H_product")) update.H_product = to_product(changes["H_product"], n);
  if (given("A")) to_sparse(changes["A"]).swap(update.A.emplace());
  if (given("f")) update.f = nb::cast<Real>(changes["f"]);
  if (given("row_weights")) update.row_weights = to_weights(changes["row_weights"], m, "row_weights");
  if (given("bound_weights")) update.bound_weights = to_weights(changes["bound_weights"], n, "bound_weights");
  if (given("row_square_weights"))
    update.row_square_weights = to_weights(changes["row_square_weights"], m, "row_square_weights", 0);
  if (given("bound_square_weights"))
    update.bound_square_weights = to_weights(changes["bound_square_weights"], n, "bound_square_weights", 0);
  if (given("work_limit")) update.work_limit = nb::cast<std::int64_t>(changes["work_limit"]);
  if (given("row_priorities")) update.row_priorities = to_priorities(changes["row_priorities"], m, "row_priorities");
  if (given("bound_priorities"))
    update.bound_priorities = to_priorities(changes["bound_priorities"], n, "bound_priorities");
  if (given("remove_rows")) update.remove_rows = nb::cast<std::vector<int>>(changes["remove_rows"]);
  if (given("add_rows")) {
    const auto& rows = nb::cast<const Problem&>(changes["add_rows"]);
    update.add_rows =
        Rows{rows.A, rows.cl, rows.cu, rows.row_weights, rows.row_names, rows.row_priorities, rows.row_square_weights};
  }
  if (given("rho_g")) update.rho_g = nb::cast<double>(changes["rho_g"]);
  if (given("rho_b")) update.rho_b = nb::cast<double>(changes["rho_b"]);
  if (given("time_limit")) update.time_limit = nb::cast<double>(changes["time_limit"]);
}

NamedResult solve_once(const Problem& problem, const Run& shared, const Result* earlier) {
  const Run run = shared.fresh();
  NamedResult solved{run([&] { return solve_with_files(problem, run.options(), earlier); }), frame_of(problem)};
  run.review(solved.result);
  return solved;
}

class GuardedSolver {
 public:
  GuardedSolver(const Problem& problem, const Run& run)
      : run_(run), solver_(problem, run.options()), frame_(frame_of(problem)) {}

  NamedResult solve() {
    const Turn turn(is_busy_);
    NamedResult solved{run_([&] { return solver_.solve(); }), frame_};
    // Later solves start warm, and so need less.
    run_.review(solved.result);
    run_.stop_watching();
    return solved;
  }

  void update(nb::handle g, nb::handle cl, nb::handle cu, nb::handle xl, nb::handle xu, nb::handle rare) {
    const Turn turn(is_busy_);
    Update update = with_vectors(g, cl, cu, xl, xu);
    if (!rare.is_none()) add_rare_changes(nb::cast<nb::dict>(rare), frame_->columns(), frame_->rows(), update);
    const bool changes_rows = update.add_rows || !update.remove_rows.empty();
    solver_.update(std::move(update));
    if (changes_rows) frame_ = frame_of(solver_.problem());
  }

  /// Returns false, and changes nothing, unless the matrices can be taken as they are and the update is valid.
  bool update_plain(nb::handle g, nb::handle cl, nb::handle cu, nb::handle xl, nb::handle xu, nb::handle H,
                    nb::handle A) {
    const Turn turn(is_busy_);
    Update update = with_vectors(g, cl, cu, xl, xu);
    if (!H.is_none() && !(update.H_view = as_view(H))) return false;
    if (!A.is_none() && !(update.A_view = as_view(A))) return false;
    try {
      solver_.update(std::move(update));
    } catch (const InputError&) {
      return false;  // the other way mends a slight asymmetry, and words the other faults
    }
    return true;
  }

  Sensitivity sensitivity() {
    const Turn turn(is_busy_);
    return run_([&] { return solver_.sensitivity(); });
  }

  void set_run(const Run& run) {
    const Turn turn(is_busy_);
    solver_.set_options(run.options());
    run_ = run;
  }

  [[nodiscard]] std::pair<int, int> size() const { return {frame_->columns(), frame_->rows()}; }

  /// For a call that keeps the GIL throughout.
  Solver& idle() {
    const Turn turn(is_busy_);
    return solver_;
  }

 private:
  [[nodiscard]] Update with_vectors(nb::handle g, nb::handle cl, nb::handle cu, nb::handle xl, nb::handle xu) const {
    const int n = frame_->columns();
    const int m = frame_->rows();
    Update update;
    if (!g.is_none()) update.g = to_vector(g, n, "g");
    if (!cl.is_none()) update.cl = to_vector(cl, m, "cl", -infinity);
    if (!cu.is_none()) update.cu = to_vector(cu, m, "cu", infinity);
    if (!xl.is_none()) update.xl = to_vector(xl, n, "xl", -infinity);
    if (!xu.is_none()) update.xu = to_vector(xu, n, "xu", infinity);
    return update;
  }

  /// The GIL guards the flag, but not the solver: a solve lets other threads in, and calls back.
  class Turn {
   public:
    explicit Turn(bool& is_busy) : is_busy_(is_busy) {
      if (std::exchange(is_busy, true)) throw std::runtime_error("this Solver is at work; give each thread its own");
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { is_busy_ = false; }

   private:
    bool& is_busy_;
  };

  Run run_;
  Solver solver_;
  std::shared_ptr<const Problem> frame_;
  bool is_busy_ = false;
};

}  // namespace

void bind_solver(nb::module_& module) {
  const auto optional = nb::arg().none();
  nb::class_<GuardedSolver>(module, "Solver")
      .def(nb::init<const Problem&, const Run&>())
      .def("solve", &GuardedSolver::solve)
      .def("update", &GuardedSolver::update, optional, optional, optional, optional, optional, optional)
      .def("update_plain", &GuardedSolver::update_plain, optional, optional, optional, optional, optional, optional,
           optional)
      .def("shift_stage", [](GuardedSolver& self, int columns, int rows) { self.idle().shift(columns, rows); })
      .def("shift",
           [](GuardedSolver& self, std::vector<int> columns, std::vector<int> rows) {
             self.idle().shift({std::move(columns), std::move(rows)});
           })
      .def("sensitivity", &GuardedSolver::sensitivity)
      .def("set_run", &GuardedSolver::set_run)
      .def("warm_start", [](GuardedSolver& self, const NamedResult& start) { self.idle().warm_start(start.result); })
      .def("forget", [](GuardedSolver& self) { self.idle().forget(); })
      .def("problem", [](GuardedSolver& self) { return Problem(self.idle().problem()); })
      .def("names",
           [](GuardedSolver& self) {
             return std::pair(self.idle().problem().column_names, self.idle().problem().row_names);
           })
      .def("size", &GuardedSolver::size);

  module.def(
      "solve",
      [](const Problem& problem, const Run& shared, const NamedResult* start) {
        return solve_once(problem, shared, start != nullptr ? &start->result : nullptr);
      },
      nb::arg(), nb::arg(), optional);
  module.def("solve_plain", [](const nb::tuple& arguments, const Run& shared) -> nb::object {
    Problem problem;
    if (!read_plain_problem(arguments, problem)) return nb::none();
    return nb::cast(solve_once(problem, shared, nullptr));
  });
}

}  // namespace l1qp::python
