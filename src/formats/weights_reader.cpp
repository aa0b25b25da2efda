#include <array>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "formats/csv.hpp"
#include "formats/name_patterns.hpp"
#include "formats/name_table.hpp"
#include "formats/number.hpp"
#include "formats/text_file.hpp"
#include "support/numeric.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

using Cells = std::vector<std::string>;

enum Column { kind_column, name_column, weight_column, side_column, priority_column, square_column };
constexpr auto titles =
    std::to_array<std::string_view>({"KIND", "NAME", "WEIGHT", "SIDE", "PRIORITY", "SQUARE_WEIGHT"});

struct Header {
  char separator;
  std::array<std::size_t, titles.size()> columns;  // the width, for one that is missing
  std::size_t width;
};

std::optional<Header> as_header(std::string_view line) {
  for (const char separator : {',', ';', '\t', '|'}) {
    const Cells fields = split_csv(to_upper(line), separator).value_or(Cells());
    Header header{separator, {}, fields.size()};
    std::ranges::transform(titles, header.columns.begin(), [&](std::string_view title) {
      return static_cast<std::size_t>(std::ranges::find(fields, title) - fields.begin());
    });
    const auto has = [&](Column column) { return header.columns[column] < header.width; };
    if (!has(kind_column) || !has(name_column) || !(has(weight_column) || has(priority_column) || has(square_column)))
      continue;
    for (const std::string_view title : titles) {
      if (std::ranges::count(fields, title) > 1) throw InputError("the header has a column twice");
    }
    return header;
  }
  return std::nullopt;
}

/// A spreadsheet that writes decimal commas may also write 1.000 for a thousand, and one that does not, 1,000.
Real parse_weight(std::string text, char separator) {
  if (to_upper(text) == "HARD") return infinity;

  const std::size_t mark = text.find_first_of(",.");
  const bool may_be_grouped = mark >= 1 && mark <= 3 && text.size() == mark + 4 && text[0] != '0' &&
                              text.find_first_not_of("0123456789", mark + 1) == std::string::npos;
  if (may_be_grouped && (text[mark] == ',' || separator == ';')) {
    throw InputError(
        fmt::format("the weight \"{}\" may be a decimal or have a thousands separator; write it with no separator, or "
                    "with more or fewer decimals",
                    text));
  }
  const std::string given = text;
  if (mark != std::string::npos) text[mark] = '.';
  const std::optional<Real> weight = parse_number(text);
  if (!weight || *weight < 0)
    throw InputError(fmt::format("the weight \"{:.40}\" must be a number from 0 up, or inf", given));
  return *weight;
}

int parse_priority(const std::string& text) {
  const std::optional<Real> priority = parse_number(text);
  if (priority && *priority == std::floor(*priority) && std::abs(*priority) <= std::numeric_limits<int>::max())
    return static_cast<int>(*priority);
  throw InputError(fmt::format("the priority \"{:.40}\" must be a whole number", text));
}

/// What one line says.
struct Assignment {
  bool sets_lower = true;
  bool sets_upper = true;
  std::optional<Real> weight{};
  std::optional<int> priority{};
  std::optional<Real> square{};
};

/// The rows or the variables, with their weights and priorities so far.
class Targets {
 public:
  template <class NameOf>
  Targets(std::string_view noun, int count, Weights given, Priorities ranked, Weights squared, NameOf name_of)
      : weights(std::move(given)),
        priorities(std::move(ranked)),
        squares(std::move(squared)),
        noun_(noun),
        patterns_(names_) {
    for (int k = 0; k < count; ++k) names_.push_back(name_of(k));
    for (int k = 0; k < count; ++k) {
      const auto [number, is_new] = table_.insert(names_[k]);
      (is_new ? named_.emplace_back() : named_[number]).push_back(k);
    }
    if (weights.lower.size() == 0) weights.lower.setOnes(count);
    if (weights.upper.size() == 0) weights.upper.setOnes(count);
  }

  [[nodiscard]] bool has(const std::string& name) const { return table_.find(name).has_value(); }
  [[nodiscard]] std::string suggestion(const std::string& name) const { return table_.suggestion(name); }

  void assign(const std::string& name, const Assignment& assignment) {
    if (!try_to_assign(name, assignment))
      throw InputError(fmt::format("no {} matches \"{:.80}\"{}", noun_, name, suggestion(name)));
  }
  /// A name that exists is never read as a pattern.
  bool try_to_assign(const std::string& name, const Assignment& assignment) {
    const std::optional<int> exact = table_.find(name);
    const std::vector<int> matches = exact ? named_[*exact] : patterns_.matches(name);
    if (assignment.sets_lower) set(matches, assignment, weights.lower, priorities.lower, squares.lower);
    if (assignment.sets_upper) set(matches, assignment, weights.upper, priorities.upper, squares.upper);
    return !matches.empty();
  }

  Weights weights;
  Priorities priorities;
  Weights squares;

 private:
  static void set(const std::vector<int>& indices, const Assignment& assignment, Vector& weight,
                  Eigen::VectorXi& priority, Vector& square) {
    if (assignment.square && square.size() == 0) square.setZero(weight.size());
    if (assignment.priority && priority.size() == 0) priority.setZero(weight.size());
    for (const int index : indices) {
      if (assignment.weight) weight[index] = *assignment.weight;
      if (assignment.square) square[index] = *assignment.square;
      if (assignment.priority) priority[index] = *assignment.priority;
    }
  }

  std::string_view noun_;
  std::vector<std::string> names_;
  NamePatterns patterns_;
  NameTable table_;
  std::vector<std::vector<int>> named_;  // the bearers of each name in the table
};

void read_record(std::string_view line, const Header& header, Targets& rows, Targets& bounds) {
  std::optional<Cells> fields = split_csv(line, header.separator);
  if (!fields) throw InputError("a quotation mark is not closed");
  while (!fields->empty() && fields->back().empty()) fields->pop_back();
  if (fields->empty() || as_header(line)) return;
  if (fields->size() > header.width) {
    throw InputError(
        fmt::format("the line has {} fields and the header {}; put quotes round a field that contains '{}'",
                    fields->size(), header.width, header.separator));
  }
  fields->resize(header.width + 1);
  const auto cell = [&](Column column) -> const std::string& { return (*fields)[header.columns[column]]; };
  const bool is_row = to_upper(cell(kind_column)) == "ROW";
  if (!is_row && to_upper(cell(kind_column)) != "BOUND")
    throw InputError(fmt::format("the kind must be row or bound, not \"{:.40}\"", cell(kind_column)));
  const std::string side = to_upper(cell(side_column));
  if (!side.empty() && side != "LOWER" && side != "UPPER" && side != "BOTH")
    throw InputError(fmt::format("the side must be lower, upper, both or empty, not \"{:.40}\"", cell(side_column)));
  Assignment assignment{side != "UPPER", side != "LOWER"};
  if (!cell(weight_column).empty()) assignment.weight = parse_weight(cell(weight_column), header.separator);
  if (!cell(priority_column).empty()) assignment.priority = parse_priority(cell(priority_column));
  if (!cell(square_column).empty()) assignment.square = parse_weight(cell(square_column), header.separator);
  if (assignment.square == infinity)
    throw InputError("a square weight must be finite; a weight of inf makes a side hard");
  if (!assignment.weight && !assignment.priority && !assignment.square) throw InputError("the weight is missing");
  (is_row ? rows : bounds).assign(cell(name_column), assignment);
}

/// Lines above the header are a title, unless they look like weights, which would then be lost.
bool looks_like_record(std::string_view line) {
  const std::string start = to_upper(trim(line).substr(0, line.find_first_of(",;\t|")));
  return start == "ROW" || start == "BOUND" || start == "\"ROW\"" || start == "\"BOUND\"";
}

/// Lets `assign` change the weights of the rows and of the bounds. If it throws, the problem stays as it was.
template <class Assign>
void change_weights(Problem& problem, Assign assign) {
  validate(problem, CrossedBounds::conflict);
  Targets rows("row", problem.rows(), problem.row_weights, problem.row_priorities, problem.row_square_weights,
               [&](int i) { return problem.row_name(i); });
  Targets bounds("variable", problem.columns(), problem.bound_weights, problem.bound_priorities,
                 problem.bound_square_weights, [&](int j) { return problem.column_name(j); });
  assign(rows, bounds);
  std::tie(problem.row_weights, problem.row_priorities) = std::tie(rows.weights, rows.priorities);
  std::tie(problem.bound_weights, problem.bound_priorities) = std::tie(bounds.weights, bounds.priorities);
  std::tie(problem.row_square_weights, problem.bound_square_weights) = std::tie(rows.squares, bounds.squares);
}

void assign_to_either(const std::string& name, const Assignment& assignment, Targets& rows, Targets& bounds) {
  const bool is_exact = rows.has(name) || bounds.has(name);
  bool has_match = false;
  for (Targets* targets : {&rows, &bounds}) {
    if (!is_exact || targets->has(name)) has_match = targets->try_to_assign(name, assignment) || has_match;
  }
  if (has_match) return;
  const std::string suggestion = rows.suggestion(name);
  throw InputError(fmt::format("no row or variable matches \"{:.80}\"{}", name,
                               suggestion.empty() ? bounds.suggestion(name) : suggestion));
}

void read_records(const std::filesystem::path& file, Targets& rows, Targets& bounds) {
  const std::string text = read_text(file);
  std::optional<Header> header;
  int number = 0;
  int further_lines = 0;  // of the last record
  try {
    for (std::string_view rest = text; !rest.empty();) {
      std::string_view line = take_line(rest);
      number += 1 + std::exchange(further_lines, 0);
      if (trim(line).starts_with('#') && (header || !as_header(line))) continue;
      // A quoted cell may hold line breaks.
      for (bool is_open = header && !split_csv(line, header->separator); is_open && !rest.empty(); ++further_lines) {
        const std::string_view more = take_line(rest);
        line = {line.data(), more.data() + more.size()};
        is_open = !split_csv('"' + std::string(more), header->separator);
      }
      if (header) {
        read_record(line, *header, rows, bounds);
      } else if (header = as_header(line); !header && looks_like_record(line)) {
        break;
      }
    }
    if (!header) throw InputError("the header kind,name,weight must come first");
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}:{}: {}", shown(file), std::max(number, 1), error.what()));
  }
}

}  // namespace

void read_weights(const std::filesystem::path& file, Problem& problem) {
  change_weights(problem, [&](Targets& rows, Targets& bounds) { read_records(file, rows, bounds); });
  problem.source.weights_file = shown(file);
}

void set_weights(Problem& problem, const std::vector<std::pair<std::string, Real>>& weights) {
  change_weights(problem, [&](Targets& rows, Targets& bounds) {
    for (const auto& [name, weight] : weights) {
      if (!(weight >= 0))
        throw InputError(fmt::format("the weight of \"{:.80}\" is {}, but must be zero or more", name, weight));
      assign_to_either(name, {.weight = weight}, rows, bounds);
    }
  });
}

void set_priorities(Problem& problem, const std::vector<std::pair<std::string, int>>& priorities) {
  change_weights(problem, [&](Targets& rows, Targets& bounds) {
    for (const auto& [name, priority] : priorities) assign_to_either(name, {.priority = priority}, rows, bounds);
  });
}

}  // namespace l1qp
