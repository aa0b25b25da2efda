#include <fmt/core.h>

#include <l1qp/exit_codes.hpp>
#include <l1qp/io.hpp>

#include "formats/basis/basis_files.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

constexpr int at_upper = 1;
constexpr int superbasic = 2;
constexpr int basic = 3;

class BasisWriter {
 public:
  BasisWriter(const Result& result, const Problem& problem)
      : problem_(problem),
        n_(problem.columns()),
        values_(stack(result.x, problem.rows() > 0 ? Vector(problem.A * result.x) : Vector())),
        states_(states_by_term(result)),
        codes_(basis_states(result)) {
    // Another method does not say which terms are basic. A reader chooses again, so any will do.
    auto surplus = std::ranges::count(codes_, basic) - problem.rows();
    for (int j = 0; j < n_ && surplus > 0; ++j) {
      if (codes_[j] != basic) continue;
      codes_[j] = superbasic;
      --surplus;
    }
  }

  [[nodiscard]] std::string map(const Summary& summary, std::string_view status) const {
    constexpr int digits_per_line = 80;
    std::string text = fmt::format("{:<8}  ITN {:>8}  {}  NINF {}  OBJ {:.12E}\nM= {}  N= {}  SB= {}", problem_.name,
                                   summary.iterations, status, summary.violated_rows + summary.violated_bounds,
                                   summary.objective, problem_.rows(), n_, std::ranges::count(codes_, superbasic));
    for (int term = 0; term < length(codes_); ++term)
      text += fmt::format("{}{}", term % digits_per_line == 0 ? "\n" : "", codes_[term]);
    text += '\n';
    // A reader may take a basic variable for a superbasic one, and then needs its value too.
    const bool is_vertex = std::ranges::count(codes_, superbasic) == 0;
    for (int term = 0; term < length(codes_); ++term) {
      if (states_[term] == State::held || (!is_vertex && term < n_ && !is_on_limit(states_[term])))
        text += fmt::format("{:>8} {:>24.16E}\n", term + 1, values_[term]);
    }
    return text + "       0\n";
  }

  /// Each basic variable is paired with a row that is not basic. Unless a line says otherwise, a variable is on its
  /// lower bound and a row is basic.
  [[nodiscard]] std::string punch() const {
    std::string text = fmt::format("NAME          {}\n", problem_.name);
    int row = n_;
    for (int j = 0; j < n_; ++j) {
      while (row < length(codes_) && codes_[row] == basic) ++row;
      if (codes_[j] == basic && row < length(codes_)) {
        text += record(codes_[row] == at_upper ? "XU" : "XL", j, name(row));
        ++row;
      } else if (!is_on_limit(states_[j]) || codes_[j] == at_upper) {
        text += record(key(j), j);
      }
    }
    for (int term = n_; term < length(codes_); ++term) {
      if (codes_[term] == superbasic || states_[term] == State::held) text += record("SB", term);
    }
    return text + "ENDATA\n";
  }

  [[nodiscard]] std::string dump() const {
    std::string text = fmt::format("NAME          {}\n", problem_.name);
    for (int term = 0; term < length(codes_); ++term) text += record(key(term), term);
    return text + "ENDATA\n";
  }

 private:
  [[nodiscard]] std::string name(int term) const {
    return term < n_ ? problem_.column_name(term) : problem_.row_name(term - n_);
  }
  [[nodiscard]] std::string_view key(int term) const { return std::array{"LL", "UL", "SB", "BS"}.at(codes_[term]); }
  [[nodiscard]] std::string record(std::string_view key, int term, const std::string& partner = "") const {
    return fmt::format(" {} {:<8}  {:<8}  {}\n", key, name(term), partner, values_[term]);
  }

  const Problem& problem_;
  int n_;
  Vector values_;
  std::vector<State> states_;
  std::vector<int> codes_;
};

}  // namespace

std::string basis_map_in_progress(const Result& result, const Problem& problem) {
  return BasisWriter(result, problem).map(result, "PROCEEDING");
}

std::string to_basis(const Result& result, const Problem& problem, BasisFormat format) {
  require_fit(result, problem);
  const BasisWriter writer(result, problem);
  if (format == BasisFormat::map) return writer.map(result, to_string(result.status));
  return format == BasisFormat::punch ? writer.punch() : writer.dump();
}

}  // namespace l1qp
