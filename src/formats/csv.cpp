#include "formats/csv.hpp"

#include "support/text.hpp"

namespace l1qp {

std::optional<std::vector<std::string>> split_csv(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char character = line[at];
    if (is_quoted && line.substr(at).starts_with("\"\"")) {
      fields.back() += line[at++];
    } else if (character == '"' && (is_quoted || trim(fields.back()).empty())) {
      is_quoted = !is_quoted;
    } else if (character == separator && !is_quoted) {
      fields.emplace_back();
    } else {
      fields.back() += character;
    }
  }
  if (is_quoted) return std::nullopt;
  for (std::string& field : fields) field = std::string(trim(field));
  return fields;
}

std::string csv_text(std::string_view text) {
  if (text.empty()) return "";
  std::string field = std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos ? "\"'" : "\"";
  for (const char character : printable_lines(text)) field.append(character == '"' ? 2 : 1, character);
  return field + '"';
}

}  // namespace l1qp
