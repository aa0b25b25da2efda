// QPOPT's subroutines, as a Fortran 77 program calls them. Its manual makes the options global.

#include "compat/dense_call.hpp"
#include "compat/units.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are those that Fortran compilers give.
extern "C" {
/// The common block from which a qpHess learns the problem type, counted from 1, and the rows of H.
struct {
  int type;
  int hessian_rows;
} sol1qp_;

using QpHess = void(const int* n, const int* ldH, const int* column, const double* H, const double* x, double* Hx,
                    int* iw, const int* leniw, double* w, const int* lenw);
}

namespace l1qp::compat {
namespace {

constexpr int invalid_input = 6;
constexpr int unknown_type = 7;

Options qpopt_defaults() {
  Options options;
  options.method = Method::two_phase_dense;
  options.elastic.mode = 0;
  options.print.level = 10;
  options.files.print = "fort.9";
  options.files.summary = "-";
  return options;
}

struct QpoptState {
  Options options = qpopt_defaults();
  bool is_type_unknown = false;
};

QpoptState& qpopt_state() {
  static QpoptState state;
  return state;
}

void set_qpopt_option(const std::string& line) {
  QpoptState& state = qpopt_state();
  const ProblemType before = state.options.problem_type;
  try {
    apply_phrase("QPOPT", line, qpopt_defaults(), state.options);
    if (state.options.problem_type != before || to_specfile(state.options, qpopt_defaults()) == to_specfile({}, {}))
      state.is_type_unknown = false;
    if (state.options.print.lists_options) write_to_unit(unit_of(state.options.files.print), "      " + line);
  } catch (const std::exception& error) {
    if (std::string_view(error.what()).find("problem type is") != std::string_view::npos) state.is_type_unknown = true;
    tell(state.options, error.what());
  }
}

/// Column by column, since a dense method gains nothing from products.
SparseMatrix formed(int n, const std::function<void(int, const double*, double*)>& multiply) {
  Eigen::MatrixXd H = Eigen::MatrixXd::Zero(n, n);
  for (int j = 0; j < n; ++j) {
    const Vector unit = Vector::Unit(n, j);
    multiply(j + 1, unit.data(), H.col(j).data());
  }
  if (!H.allFinite()) throw InputError("qpHess gave a number that is not finite, or ldH is less than the rows of H");
  return ((H + H.transpose()) / 2).sparseView(0, 0);
}

/// A program may ask for the lengths of the work arrays by passing short ones. l1qp itself uses neither.
void require_workspace(int n, int nclin, int* iw, int leniw, int lenw) {
  if (leniw >= 2 * n + 3 && lenw > 7 * n) return;
  const std::array needed{2 * n + 3, 2 * n * n + 8 * n + 5 * nclin + 1};
  if (leniw >= 2) std::ranges::copy(needed, iw);
  throw InputError("the workspace is too small; leniw = " + std::to_string(needed[0]) +
                   " and lenw = " + std::to_string(needed[1]) + " will do");
}

}  // namespace
}  // namespace l1qp::compat

extern "C" {

void qpprm_(const char* line, std::size_t length) {
  l1qp::compat::set_qpopt_option(l1qp::compat::trimmed(line, length));
}

void qpprmi_(const char* line, const int* value, std::size_t length) {
  l1qp::compat::set_qpopt_option(l1qp::compat::trimmed(line, length) + ' ' + std::to_string(*value));
}

void qpprmr_(const char* line, const double* value, std::size_t length) {
  l1qp::compat::set_qpopt_option(l1qp::compat::trimmed(line, length) + ' ' + l1qp::compat::number_text(*value));
}

void qpprms_(const int* unit, int* inform) {
  constexpr int last_unit = 99;
  *inform = 1;
  if (*unit < 0 || *unit > last_unit) return;
  const auto lines = l1qp::compat::read_options_block(*unit);
  *inform = lines ? 0 : 2;
  if (lines) std::ranges::for_each(*lines, l1qp::compat::set_qpopt_option);
}

/// The default product, from the upper triangle of H or of its factor.
void qphess_(const int* n, const int* ldH, const int* column, const double* H, const double* x, double* Hx, int*,
             const int*, double*, const int*) {
  const int rows = std::min(sol1qp_.hessian_rows, *n);
  const auto entry = [&](int i, int j) { return H[i + std::ptrdiff_t{j} * *ldH]; };
  const int first = *column > 0 ? *column - 1 : 0;
  const int end = *column > 0 ? *column : *n;
  const bool is_factor = sol1qp_.type > static_cast<int>(l1qp::ProblemType::qp3);
  // Only this routine needs H. A program's own may have its very name, so qpopt cannot tell the two apart.
  std::fill_n(Hx, *n, *ldH < rows ? std::nan("") : 0.0);
  if (*ldH < rows) return;
  for (int i = 0; i < rows; ++i) {
    if (!is_factor) {
      for (int j = first; j < std::min(end, rows); ++j) Hx[i] += entry(std::min(i, j), std::max(i, j)) * x[j];
      continue;
    }
    double image = 0;
    for (int j = std::max(i, first); j < end; ++j) image += entry(i, j) * x[j];
    for (int j = i; j < *n; ++j) Hx[j] += entry(i, j) * image;
  }
}

void qpopt_(const int* n, const int* nclin, const int* ldA, const int* ldH, const double* A, const double* bl,
            const double* bu, const double* cvec, const double* H, QpHess* qpHess, int* istate, double* x, int* inform,
            int* iter, double* obj, double* Ax, double* clamda, int* iw, const int* leniw, double* w, const int* lenw) {
  using namespace l1qp;
  using namespace l1qp::compat;
  const Options& given = qpopt_state().options;
  const ProblemType type = given.problem_type;
  *iter = 0;
  *inform = qpopt_state().is_type_unknown ? unknown_type : invalid_input;
  try {
    if (qpopt_state().is_type_unknown) throw InputError("the problem type is not known");
    if (*n < 1 || *nclin < 0 || *ldA < std::max(*nclin, 1) || *ldH < 1)
      throw InputError("n, nclin, ldA or ldH is too small");
    require_workspace(*n, *nclin, iw, *leniw, *lenw);
    const bool is_quadratic = type != ProblemType::fp && type != ProblemType::lp;
    sol1qp_ = {static_cast<int>(type) + 1, is_quadratic ? given.hessian_rows.value_or(*n) : 0};

    Problem problem = problem_with_limits(*n, *nclin, bl, bu);
    if (*nclin > 0)
      problem.A = Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>(A, *nclin, *n, {*ldA}).sparseView(0, 0);
    if (type == ProblemType::lp || type == ProblemType::qp2 || type == ProblemType::qp4)
      problem.g = Vector::Map(cvec, *n);
    if (is_quadratic) {
      problem.H = formed(
          *n, [&](int column, const double* v, double* Hv) { qpHess(n, ldH, &column, H, v, Hv, iw, leniw, w, lenw); });
    }
    Options options = connected_to_units(without_posing(given));
    options.infinite_limit = given.infinite_limit;
    const Result start = dense_start(problem, x, given.start == Start::given ? istate : nullptr);
    const Result result = solve_with_files(problem, options, &start);

    *inform = exit_codes(result).qpopt;
    if (result.status == Status::unsupported) return tell(given, "QPOPT: " + result.message);
    *iter = static_cast<int>(result.iterations);
    *obj = objective_or_violation(result);
    std::ranges::copy(result.x, x);
    std::ranges::copy(result.c, Ax);
    write_stacked(result.z, result.y, clamda);
    write_istates(result, istate);
  } catch (const std::exception& error) {
    tell(given, std::string("QPOPT: ") + error.what());
  }
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)
