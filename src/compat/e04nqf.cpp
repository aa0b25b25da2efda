// e04nqf with its initialiser and its option routines. The options travel in cw, as a specfile.

#include <cstdio>
#include <cstdlib>
#include <sstream>

#include <nag.h>

#include "compat/dense_call.hpp"
#include "compat/units.hpp"

namespace l1qp::compat {
namespace {

constexpr int least_length = 600;
constexpr std::size_t cw_bytes = 8 * std::size_t{least_length};
constexpr std::string_view cw_start = "BEGIN L1QP\n";

struct Failure : std::runtime_error {
  Failure(int ifail, const std::string& message) : std::runtime_error(message), code(ifail) {}
  int code;
};

/// NAG's convention: on entry 0 asks for a message and a halt, -1 for a message, and 1 for neither.
template <class Work>
void with_ifail(const char* routine, int* ifail, Work work) {
  const auto fail = [&](int code, const char* message) {
    if (*ifail != 1) std::fprintf(stderr, " ** %s: %s (ifail = %d)\n", routine, message, code);
    if (*ifail == 0) std::exit(EXIT_FAILURE);  // NOLINT(concurrency-mt-unsafe)
    *ifail = code;
  };
  try {
    work();
    *ifail = 0;
  } catch (const Failure& failure) {
    fail(failure.code, failure.what());
  } catch (const InputError& error) {
    fail(exit_codes(error).e04nqf, error.what());
  } catch (const std::bad_alloc&) {
    fail(-999, "out of memory");
  } catch (const std::exception& error) {
    fail(-99, error.what());
  }
}

Options e04nqf_defaults() {
  Options options;
  options.method = Method::two_phase_sparse;
  options.elastic = {.mode = 1, .objective = 1, .weight = 1};
  options.two_phase.crash_tolerance = 0.1;
  options.print.level = 1;
  options.print.frequency = options.print.summary_frequency = 100;
  return options;
}

void store(const Options& options, char* cw) {
  std::string text(cw_start);
  std::istringstream lines(to_specfile(options, Options()));
  for (std::string keyword, value; lines >> keyword && std::getline(lines, value);) {
    if (keyword == "!" || keyword == "BEGIN" || keyword == "END") continue;
    text += keyword + value.substr(value.find_first_not_of(' ') - 1) + '\n';
  }
  text += "END\n";
  if (text.size() > cw_bytes) throw Failure(2, "the options do not fit in cw");
  text.resize(cw_bytes, ' ');
  std::ranges::copy(text, cw);
}

Options stored(const char* cw) {
  if (std::string_view(cw, cw_start.size()) != cw_start) throw Failure(1, "e04npf has not been called");
  Options options;
  parse_specfile(trimmed(cw, cw_bytes), "cw", options);
  return options;
}

void set_e04nqf_options(const std::vector<std::string>& lines, char* cw) {
  Options options = stored(cw);
  for (const std::string& line : lines) apply_phrase("E04NQF", line, e04nqf_defaults(), options);
  store(options, cw);
}

/// One that l1qp chooses itself is 0.
double option_number(const std::string& name, const char* cw) {
  const std::string value = option_value(stored(cw), name.substr(0, name.find('=')));
  if (value.starts_with('"')) return unit_of(value.substr(1, value.size() - 2));
  if (value == "auto" || value == "T" || value == "F") return value == "T" ? 1 : 0;
  if (value == "inf") return infinity;
  std::istringstream stream(value);
  stream.imbue(std::locale::classic());
  double number = 0;
  if (!(stream >> number)) throw InputError(name + " is not a number");
  return number;
}

void require(bool holds, const char* constraint, int ifail = 2) {
  if (!holds) throw Failure(ifail, std::string("this must hold on entry: ") + constraint);
}

void require_lengths(int lencw, int leniw, int lenrw) {
  require(std::min({lencw, leniw, lenrw}) >= least_length, "lencw, leniw and lenrw >= 600", 1);
}

/// A side that is not elastic is hard.
void set_elastic_sides(const int* helast, Problem& problem) {
  const auto weights = [&](int first, int count) {
    Weights sides{Vector(count), Vector(count)};
    for (int k = 0; k < count; ++k) {
      const int code = helast[first + k];
      require(code >= 0 && code <= 3, "0 <= helast(j) <= 3");
      sides.lower[k] = code == 1 || code == 3 ? 1 : infinity;
      sides.upper[k] = code >= 2 ? 1 : infinity;
    }
    return sides;
  };
  problem.bound_weights = weights(0, problem.columns());
  problem.row_weights = weights(problem.columns(), problem.rows());
}

void set_names(const char* names, Problem& problem) {
  constexpr std::size_t width = 8;
  for (int k = 0; k < problem.columns() + problem.rows(); ++k)
    (k < problem.columns() ? problem.column_names : problem.row_names).push_back(trimmed(names + width * k, width));
}

/// Unset if a basis file says where to begin.
std::optional<Result> sparse_start(char start, const Problem& problem, const FileOptions& files, const int* hs,
                                   const double* x) {
  const bool is_warm = start == 'W' || start == 'w';
  require(is_warm || std::string_view("BbCc").find(start) != std::string_view::npos, "start = 'B', 'C' or 'W'");
  if (!is_warm && !(files.old_basis + files.insert + files.load).empty()) return std::nullopt;
  const int n = problem.columns();
  Result point;
  if (is_warm) static_cast<States&>(point) = states_of_basis({hs, hs + n + problem.rows()}, n);
  require(is_warm || std::all_of(hs, hs + n, [](int state) { return state >= 0 && state <= 5; }), "0 <= hs(j) <= 5");
  point.x = Vector::Map(x, n);
  return point;
}

/// What qphx is told at its last call.
int last_state(Status status) {
  return is_solved(status) ? 2 : status == Status::infeasible ? 3 : status == Status::unbounded ? 4 : 5;
}

}  // namespace
}  // namespace l1qp::compat

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): these are the manual's signatures.
extern "C" {

void e04npf_(char cw[], const Integer* lencw, Integer[], const Integer* leniw, double[], const Integer* lenrw,
             Integer* ifail, Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04npf", ifail, [&] {
    require_lengths(*lencw, *leniw, *lenrw);
    store(e04nqf_defaults(), cw);
  });
}

void e04nrf_(const Integer* ispecs, char cw[], Integer[], double[], Integer* ifail, Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04nrf", ifail, [&] {
    const auto lines = read_options_block(*ispecs);
    if (!lines) throw Failure(2, "the options file has no Begin, or no End");
    set_e04nqf_options(*lines, cw);
  });
}

void e04nsf_(const char* string, char cw[], Integer[], double[], Integer* ifail, Charlen length, Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04nsf", ifail, [&] { set_e04nqf_options({trimmed(string, length)}, cw); });
}

void e04ntf_(const char* string, const Integer* ivalue, char cw[], Integer[], double[], Integer* ifail, Charlen length,
             Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04ntf", ifail,
             [&] { set_e04nqf_options({trimmed(string, length) + ' ' + std::to_string(*ivalue)}, cw); });
}

void e04nuf_(const char* string, const double* rvalue, char cw[], Integer[], double[], Integer* ifail, Charlen length,
             Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04nuf", ifail, [&] { set_e04nqf_options({trimmed(string, length) + ' ' + number_text(*rvalue)}, cw); });
}

void e04nxf_(const char* string, Integer* ivalue, char cw[], Integer[], double[], Integer* ifail, Charlen length,
             Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04nxf", ifail, [&] {
    *ivalue =
        static_cast<int>(std::min<double>(option_number(trimmed(string, length), cw), std::numeric_limits<int>::max()));
  });
}

void e04nyf_(const char* string, double* rvalue, char cw[], Integer[], double[], Integer* ifail, Charlen length,
             Charlen) {
  using namespace l1qp::compat;
  with_ifail("e04nyf", ifail, [&] { *rvalue = option_number(trimmed(string, length), cw); });
}

void e04nsh_(const Integer* ncolh, const double[], double hx[], const Integer*, char[], Integer[], double[], Charlen) {
  std::fill_n(hx, *ncolh, 0.0);
}

void e04nqf_(const char* start, Nag_Qphx* qphx, const Integer* m, const Integer* n, const Integer* ne,
             const Integer* nname, const Integer* lenc, const Integer* ncolh, const Integer* iobj, const double* objadd,
             const char* prob, double acol[], const Integer inda[], const Integer loca[], double bl[], double bu[],
             double c[], const char names[], const Integer helast[], Integer hs[], double x[], double pi[], double rc[],
             Integer* ns, Integer* ninf, double* sinf, double* obj, char cw[], const Integer* lencw, Integer[],
             const Integer* leniw, double[], const Integer* lenrw, char cuser[], Integer iuser[], double ruser[],
             Integer* ifail, Charlen, Charlen length_prob, Charlen, Charlen, Charlen length_cuser) {
  using namespace l1qp;
  using namespace l1qp::compat;
  with_ifail("e04nqf", ifail, [&] {
    require_lengths(*lencw, *leniw, *lenrw);
    Options options = connected_to_units(stored(cw));
    require(*m >= 1 && *n >= 1 && *ne >= 1, "m, n and ne >= 1");
    require(*nname == 1 || *nname == *n + *m, "nname = 1 or n + m");
    require(*lenc >= 0 && *lenc <= *n && *ncolh >= 0 && *ncolh <= *n, "0 <= lenc <= n and 0 <= ncolh <= n");
    require(*iobj >= 0 && *iobj <= *m, "0 <= iobj <= m");
    const bool has_objective = options.problem_type != ProblemType::fp;

    Problem problem = problem_with_limits(*n, *m, bl, bu);
    const auto entries = static_cast<std::size_t>(*ne);
    problem.A = to_matrix({.storage = Storage::by_columns,
                           .rows = *m,
                           .columns = *n,
                           .values = {acol, entries},
                           .row = {inda, entries},
                           .start = {loca, static_cast<std::size_t>(*n) + 1},
                           .base = 1});
    if (has_objective) problem.g.head(*lenc) = Vector::Map(c, *lenc);
    const Vector linear = problem.g;
    if (*iobj > 0) add_objective_row(problem, *iobj - 1);
    problem.f = *objadd;
    problem.name = trimmed(prob, length_prob);
    if (*nname > 1) set_names(names, problem);
    if (options.elastic.mode != 0) set_elastic_sides(helast, problem);

    int nstate = 1;
    const auto multiply = [&](const Vector& v) {
      Vector Hv = Vector::Zero(*ncolh);
      qphx(ncolh, v.data(), Hv.data(), &nstate, cuser, iuser, ruser, length_cuser);
      nstate = 0;
      return Hv;
    };
    const bool is_quadratic = has_objective && *ncolh > 0;
    if (is_quadratic) set_leading_hessian(problem, *ncolh, multiply);
    const std::optional<Result> first = sparse_start(*start, problem, options.files, hs, x);
    if (first) options.files.old_basis = options.files.insert = options.files.load = "";
    const Result result = solve_with_files(problem, options, first ? &*first : nullptr);
    if (result.status == Status::unsupported) throw Failure(exit_codes(result).e04nqf, result.message);

    write_stacked(result.x, result.c, x);
    write_stacked(result.z, result.y, rc);
    std::ranges::copy(result.y, pi);
    // The objective row has the price that it would have if it were eliminated from the objective.
    if (*iobj > 0 && has_objective) pi[*iobj - 1] = rc[*n + *iobj - 1] = -1;
    std::ranges::copy(basis_states(result), hs);
    *ns = static_cast<int>(result.superbasics.size());
    *ninf =
        result.status == Status::optimal && result.mode == Mode::qp ? 0 : result.violated_rows + result.violated_bounds;
    *sinf = *ninf > 0 ? result.violation.g + result.violation.b : 0;
    *obj = linear.dot(result.x);
    if (is_quadratic) {
      nstate = last_state(result.status);
      const double curvature = result.x.head(*ncolh).dot(multiply(result.x.head(*ncolh)));
      if (*ninf == 0) *obj += curvature / 2;
    }
    constexpr int infeasible = 5;
    if (is_solved(result.status) && *ninf > 0)
      throw Failure(infeasible, "the minimiser of the composite objective is not feasible");
    if (const int code = exit_codes(result).e04nqf; code != 0)
      throw Failure(code, is_solved(result.status) ? "the solution is not unique" : result.message);
  });
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
