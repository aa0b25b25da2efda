#include "formats/formats.hpp"
#include "formats/lp/lp_tokens.hpp"
#include "formats/problem_text.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

std::string as_lp_name(std::string name) {
  constexpr std::size_t longest_name = 240;  // leaves room for a suffix within CPLEX's 255
  for (const auto& [lookalike, meaning] : lp_lookalikes) replace_all(name, lookalike, "_");
  std::ranges::replace_if(name, std::not_fn(is_lp_name_character), '_');
  std::ranges::replace(name, '|', '_');
  name = cut_to(std::move(name), longest_name);
  // After a coefficient, CPLEX takes e1 for an exponent, and it refuses e and ee too.
  const bool is_like_exponent = !name.empty() && lower_case(name[0]) == 'e' &&
                                (name.size() == 1 || is_digit(name[1]) || lower_case(name[1]) == 'e');
  const bool starts_badly = name.empty() || is_like_exponent || is_digit(name[0]) || name.find_first_of(".,;(") == 0;
  return starts_badly || is_lp_keyword(name) || name.starts_with(range_prefix) || name == constant_name ? '_' + name
                                                                                                        : name;
}

class LpWriter {
 public:
  LpWriter(const Problem& problem, Warnings& warnings) : problem_(problem), out_(problem, as_lp_name, warnings) {}

  std::string text() && {
    if (!out_.title().empty()) out_.line("\\Problem name: {}", out_.title());
    write_objective();
    write_rows();
    out_.line("Bounds");
    for (int j = 0; j < problem_.columns(); ++j) write_bounds(out_.columns[j], out_.limits(Constraint::Kind::bound, j));
    for (const int row : ranges_) write_bounds(range_name(row), out_.limits(Constraint::Kind::row, row));
    if (differs_from_zero(problem_.f)) write_bounds(constant_name, {1, 1});
    out_.line("End");
    return std::move(out_.text);
  }

 private:
  static std::string range_name(int row) { return fmt::format("{}{}", range_prefix, row + 1); }

  void begin(std::string_view label) {
    line_start_ = out_.text.size();
    out_.text.append(" ").append(label).append(":");
  }

  /// Some readers limit the length of a line.
  void term(Real coefficient, std::string_view name) {
    constexpr std::size_t width = 90;
    if (out_.text.size() > line_start_ + width) {
      line_start_ = out_.text.size();
      out_.text += "\n  ";
    }
    out_.text += fmt::format(" {} {} {}", std::signbit(coefficient) ? '-' : '+', std::abs(coefficient), name);
  }

  /// Every variable is listed, since the order in which they first come is the order that they get.
  void write_objective() {
    out_.line("{}", problem_.sense == Sense::maximize ? "Maximize" : "Minimize");
    begin(out_.objective);
    for (int j = 0; j < problem_.columns(); ++j) term(problem_.g[j], out_.columns[j]);
    if (differs_from_zero(problem_.f)) term(problem_.f, constant_name);
    if (problem_.H.nonZeros() > 0) {
      out_.text += " + [";
      for (const Triplet& entry : lower_triangle(problem_.H)) {
        const std::string& name = out_.columns[entry.col()];
        if (entry.row() == entry.col()) {
          term(entry.value(), name + " ^ 2");
        } else {
          term(doubled(entry.value()), name + " * " + out_.columns[entry.row()]);
        }
      }
      out_.text += " ] / 2";
    }
    out_.line("");
  }

  void write_rows() {
    using ByRows = Eigen::SparseMatrix<Real, Eigen::RowMajor>;
    const ByRows rows = problem_.A;
    out_.line("Subject To");
    for (int i = 0; i < problem_.rows(); ++i) {
      begin(out_.rows[i]);
      ByRows::InnerIterator entry(rows, i);
      if (!entry) term(0, out_.columns[0]);
      for (; entry; ++entry) term(entry.value(), out_.columns[entry.col()]);
      const auto [lower, upper] = out_.limits(Constraint::Kind::row, i);
      if (lower == upper) {
        out_.line(" = {}", lower);
      } else if (upper == infinity) {
        out_.line(" >= {}", std::max(lower, Real(-1e30)));
      } else if (lower == -infinity) {
        out_.line(" <= {}", upper);
      } else {
        ranges_.push_back(i);
        term(-1, range_name(i));
        out_.line(" = 0");
      }
    }
  }

  void write_bounds(std::string_view name, std::pair<Real, Real> limits) {
    const auto [lower, upper] = limits;
    if (lower == upper) {
      out_.line(" {} = {}", name, lower);
    } else if (upper < infinity) {
      out_.line(" {} <= {} <= {}", lower, name, upper);
    } else if (lower == -infinity) {
      out_.line(" {} free", name);
    } else if (differs_from_zero(lower)) {
      out_.line(" {} >= {}", name, lower);
    }
  }

  const Problem& problem_;
  ProblemText out_;
  std::vector<int> ranges_;
  std::size_t line_start_ = 0;
};

}  // namespace

std::string lp_text(const Problem& problem, Warnings& warnings) { return LpWriter(problem, warnings).text(); }

}  // namespace l1qp
