#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace l1qp {

/// The fields of one line, unquoted and trimmed; nothing if a quote is left open.
std::optional<std::vector<std::string>> split_csv(std::string_view line, char separator);

/// Text as one field, which a spreadsheet will not take for a formula.
std::string csv_text(std::string_view text);

}  // namespace l1qp
