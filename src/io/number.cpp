#include "io/number.hpp"

#include <charconv>
#include <cmath>
#include <string>

namespace l1qp {

std::optional<Real> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* const end = text.data() + text.size();
  Real value = 0;
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc::invalid_argument || std::isnan(value)) return std::nullopt;
  if (stop != end) {
    if (*stop != 'D' && *stop != 'd') return std::nullopt;
    std::string with_e(text);
    with_e[stop - text.data()] = 'e';
    return parse_number(with_e);
  }
  if (error != std::errc::result_out_of_range) return value;
  const bool is_tiny = text.find('-', 1) != std::string_view::npos;
  return is_tiny ? 0 : text.starts_with('-') ? -infinity : infinity;
}

}  // namespace l1qp
