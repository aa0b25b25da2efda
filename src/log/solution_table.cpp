#include <fmt/core.h>

#include <l1qp/exit_codes.hpp>
#include <l1qp/io.hpp>

#include "model/constraints.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

/// What the table says of one term.
struct Line {
  std::string name;
  char key;
  std::string_view state;
  Real value;
  Real lower;
  Real upper;
  Real multiplier;
  Real slack;
};

class Lines {
 public:
  Lines(const Result& result, const Problem& problem)
      : result_(result),
        problem_(problem),
        limits_(limits_of(problem)),
        values_(stack(result.x, problem.rows() > 0 ? Vector(problem.A * result.x) : Vector())),
        multipliers_(stack(result.z, result.y)),
        states_(states_by_term(result)),
        basis_(basis_states(result)),
        small_(std::max(result.tolerance, 1e-9) / 100),
        negligible_(small_ * (1 + max_abs(multipliers_))) {}

  Line operator[](int term) const {
    const int n = problem_.columns();
    const Real value = values_[term];
    const Real slack = std::min(value - limits_.lower[term], limits_.upper[term] - value);
    return {printable(term < n ? problem_.column_name(term) : problem_.row_name(term - n)),
            key(term, slack),
            state(term),
            value,
            limits_.lower[term],
            limits_.upper[term],
            multipliers_[term],
            slack};
  }

 private:
  [[nodiscard]] std::string_view state(int term) const {
    constexpr auto names = std::to_array<std::string_view>({"--", "LL", "FR", "UL", "++", "EQ", "TF"});
    const State state = states_[term];
    if (result_.method != Method::two_phase_sparse || is_on_limit(state))
      return names.at(static_cast<std::size_t>(state));
    return state == State::held ? "FR" : basis_[term] == 2 ? "SBS" : "BS";
  }

  [[nodiscard]] char key(int term, Real slack) const {
    const State state = states_[term];
    const Real pressure = (problem_.sense == Sense::maximize ? -1 : 1) * multipliers_[term];
    if (is_violated(state)) return 'I';
    if (state == State::between) return slack <= small_ * (1 + std::abs(values_[term])) ? 'D' : ' ';
    if (std::abs(pressure) <= negligible_) return 'A';
    return (state == State::lower && pressure < 0) || (state == State::upper && pressure > 0) ? 'N' : ' ';
  }

  const Result& result_;
  const Problem& problem_;
  Sides limits_;
  Vector values_;
  Vector multipliers_;
  std::vector<State> states_;
  std::vector<int> basis_;
  Real small_;
  Real negligible_;
};

std::string cell(Real value, std::string_view infinite = "None") {
  return fmt::format("{:>16}", value == 0          ? "."
                               : std::isinf(value) ? std::string(infinite)
                                                   : fmt::format("{:.7g}", value));
}

std::string dense_table(const Lines& lines, int n, int m) {
  std::string text;
  for (int term = 0; term < n + m; ++term) {
    if (term == 0 || term == n) {
      text += fmt::format("{}{:<16} State{:>16}{:>16}{:>16}{:>16}{:>16}\n", term == 0 ? "" : "\n",
                          term == 0 ? "Variable" : "Constraint", "Value", "Lower bound", "Upper bound",
                          "Lagr multiplier", "Slack");
    }
    const Line line = lines[term];
    text +=
        fmt::format("{:<16}  {} {}{}{}{}{}{}\n", line.name, line.key, line.state, cell(line.value), cell(line.lower),
                    cell(line.upper), cell(line.multiplier), std::isinf(line.slack) ? "" : cell(line.slack));
  }
  return text;
}

/// In the fixed columns that programs which read e04nqf's Solution file expect: 14 lines before the rows, and 5 between
/// them and the columns.
std::string sparse_table(const Lines& lines, const Result& result, const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  const auto record = [](int number, const Line& line, Real second, int other_number) {
    const auto limit = [](Real value) { return std::clamp(value, -1e20, 1e20); };
    return fmt::format("{:>8}  {:<8} {} {:<3}{:>16.6E}{:>16.6E}{:>16.6E}{:>16.6E}{:>16.6E}{:>7}\n", number, line.name,
                       line.key, line.state, line.value, second, limit(line.lower), limit(line.upper), line.multiplier,
                       other_number);
  };
  const auto heading = [](std::string_view name, std::string_view second, std::string_view dual,
                          std::string_view other) {
    return fmt::format("  Number  {:<8} State{:>16}{:>16}{:>16}{:>16}{:>16}{:>7}\n\n", name, "Activity", second,
                       "Lower Limit", "Upper Limit", dual, other);
  };
  std::string text = fmt::format(
      "1\n Name           {}\n\n Status         {} ({})\n Objective      {:.10E}\n Iteration      {}\n Superbasics    "
      "{}\n"
      " Infeasible     {}\n\n\n Section 1 - Rows\n\n",
      problem.name, to_string(result.status), problem.sense == Sense::maximize ? "Max" : "Min", result.objective,
      result.iterations, result.superbasics.size(), result.violated_rows + result.violated_bounds);
  text += heading("Row", "Slack Activity", "Dual Activity", "i");
  for (int i = 0; i < m; ++i) {
    const Line line = lines[n + i];
    text += record(n + i + 1, line, std::isinf(line.slack) ? line.value : line.slack, i + 1);
  }
  text += "1\n Section 2 - Columns\n\n" + heading("Column", "Obj Gradient", "Reduced Gradnt", "m+j");
  const Model model = make_model(problem, Mode::qp, {});
  const Vector gradient = model.sense * model.gradient(result.x);
  for (int j = 0; j < n; ++j) text += record(j + 1, lines[j], gradient[j], m + j + 1);
  return text;
}

}  // namespace

std::string to_solution_table(const Result& result, const Problem& problem) {
  require_fit(result, problem);
  const Lines lines(result, problem);
  return result.method == Method::two_phase_sparse ? sparse_table(lines, result, problem)
                                                   : dense_table(lines, problem.columns(), problem.rows());
}

}  // namespace l1qp
