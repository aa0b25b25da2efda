#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/warnings.hpp"

namespace l1qp {

/// Fields are separated by blanks, or stand in fixed columns and may then contain blanks.
enum class MpsLayout { free, fixed };

enum class MpsSection { none, name, sense, objective_name, rows, columns, rhs, ranges, bounds, triangle, matrix, end };

/// Cuts the text of an MPS file into section headers and records, passing over comments and blank lines.
class MpsRecords {
 public:
  MpsRecords(std::string_view text, MpsLayout layout) : rest_(text), layout_(layout) {}

  /// Returns false at the end of the text. Throws ParseError on a section that l1qp cannot take.
  bool next();

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool is_last_line() const { return rest_.find_first_not_of(" \t\n") == std::string_view::npos; }
  [[nodiscard]] MpsSection section() const { return section_; }
  [[nodiscard]] bool is_header() const { return is_header_; }
  /// Those that are not empty. A header has one at most: all that follows its keyword.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  void drop_fields_from(std::size_t index) { fields_.resize(index); }
  /// PuLP gives the sense only in a comment at the top.
  [[nodiscard]] std::string_view commented_sense() const { return commented_sense_; }

 private:
  bool read_header(std::string_view text);
  void cut_at_columns(std::string_view text);

  std::string_view rest_;
  std::string_view commented_sense_;
  std::string_view last_variable_;  // for which a blank name stands
  MpsLayout layout_;
  int line_ = 0;
  MpsSection section_ = MpsSection::none;
  bool is_header_ = false;
  std::vector<std::string_view> fields_;
  std::optional<std::pair<int, std::string>> refused_;  // the line and the feature, within such a section
};

}  // namespace l1qp
