#include <array>

#include <fmt/core.h>
#include <fnmatch.h>

#include <l1qp/io.hpp>

#include "formats/csv.hpp"
#include "formats/name_table.hpp"
#include "formats/number.hpp"
#include "formats/text_file.hpp"
#include "support/numeric.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

using Cells = std::vector<std::string>;

struct Header {
  char separator;
  std::array<std::size_t, 3> columns;  // of kind, name and weight
  std::size_t width;
};

std::optional<Header> as_header(std::string_view line) {
  for (const char separator : {',', ';', '\t', '|'}) {
    const Cells fields = split_csv(to_upper(line), separator).value_or(Cells());
    const auto column = [&](std::string_view title) {
      return static_cast<std::size_t>(std::ranges::find(fields, title) - fields.begin());
    };
    const Header header{separator, {column("KIND"), column("NAME"), column("WEIGHT")}, fields.size()};
    if (std::ranges::max(header.columns) >= fields.size()) continue;
    for (const std::size_t k : header.columns) {
      if (std::ranges::count(fields, fields[k]) > 1) throw InputError("the header has a column twice");
    }
    if (column("SIDE") < fields.size())
      throw InputError("a weight in this file is for both sides, so it cannot have a column \"side\"");
    return header;
  }
  return std::nullopt;
}

/// A spreadsheet that writes decimal commas may also write 1.000 for a thousand, and one that does not, 1,000.
Real parse_weight(std::string text, char separator) {
  if (to_upper(text) == "HARD") return infinity;
  if (text.empty()) throw InputError("the weight is missing");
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

/// The rows or the variables, with their weights so far.
class Targets {
 public:
  template <class NameOf>
  Targets(std::string_view noun, int count, Weights weights, NameOf name_of)
      : noun_(noun), weights_(std::move(weights)) {
    for (int k = 0; k < count; ++k) names_.push_back(name_of(k));
    for (const std::string& name : names_) table_.insert(name);
    if (weights_.lower.size() == 0) weights_.lower.setOnes(count);
    if (weights_.upper.size() == 0) weights_.upper.setOnes(count);
  }

  /// A name that exists is never read as a pattern, since names such as x[1] are common.
  void assign(const std::string& name, Real weight) {
    const std::optional<int> exact = table_.find(name);
    if (exact && table_.size() == length(names_)) return set(*exact, weight);
    // Brackets are far more often part of a name than a set of characters.
    std::string pattern;
    for (const char character : name)
      pattern += character == '[' || character == '\\' ? std::string{'\\', character} : std::string{character};
    int matches = 0;
    for (int k = 0; k < length(names_); ++k) {
      if (exact ? names_[k] != name : fnmatch(pattern.c_str(), names_[k].c_str(), 0) != 0) continue;
      set(k, weight);
      ++matches;
    }
    if (matches == 0) throw InputError(fmt::format("no {} matches \"{:.80}\"{}", noun_, name, table_.suggestion(name)));
  }

  [[nodiscard]] const Weights& weights() const { return weights_; }

 private:
  void set(int index, Real weight) { weights_.lower[index] = weights_.upper[index] = weight; }

  std::string_view noun_;
  Weights weights_;
  std::vector<std::string> names_;
  NameTable table_;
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
  fields->resize(header.width);
  const std::string& kind = (*fields)[header.columns[0]];
  const bool is_row = to_upper(kind) == "ROW";
  if (!is_row && to_upper(kind) != "BOUND")
    throw InputError(fmt::format("the kind must be row or bound, not \"{:.40}\"", kind));
  (is_row ? rows : bounds)
      .assign((*fields)[header.columns[1]], parse_weight((*fields)[header.columns[2]], header.separator));
}

/// Lines above the header are a title, unless they look like weights, which would then be lost.
bool looks_like_record(std::string_view line) {
  const std::string start = to_upper(trim(line).substr(0, line.find_first_of(",;\t|")));
  return start == "ROW" || start == "BOUND" || start == "\"ROW\"" || start == "\"BOUND\"";
}

}  // namespace

void read_weights(const std::filesystem::path& file, Problem& problem) {
  validate(problem);
  const std::string text = read_text(file);
  Targets rows("row", problem.rows(), problem.row_weights, [&](int i) { return problem.row_name(i); });
  Targets bounds("variable", problem.columns(), problem.bound_weights, [&](int j) { return problem.column_name(j); });
  std::optional<Header> header;
  int number = 0;
  try {
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view line = take_line(rest);
      ++number;
      if (trim(line).starts_with('#') && (header || !as_header(line))) continue;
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
  problem.row_weights = rows.weights();
  problem.bound_weights = bounds.weights();
}

}  // namespace l1qp
