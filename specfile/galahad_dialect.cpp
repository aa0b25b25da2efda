#include "specfile/dialects.hpp"
#include "support/text.hpp"

namespace l1qp::specfile {
namespace {

/// Up to the first ! or * that is not in quotes.
std::string_view without_comment(std::string_view line) {
  for (std::size_t at = 0; (at = line.find_first_of("!*\"'", at)) != std::string_view::npos; ++at) {
    if (line[at] == '!' || line[at] == '*') return line.substr(0, at);
    if (const std::size_t closing = line.find(line[at], at + 1); closing != std::string_view::npos) at = closing;
  }
  return line;
}

}  // namespace

void read_galahad_block(const BlockText& block, Editor& editor) {
  for (std::size_t k = 0; k < block.lines.size(); ++k) {
    std::string_view value = trim(without_comment(block.lines[k]));
    const std::string_view name = take_word(value);
    if (!name.empty()) editor.set_if_known(name, value, block.place(k));
  }
}

void read_runqpa_block(const BlockText& block, Editor& editor) {
  std::string others;
  for (std::size_t k = 0; k < block.lines.size(); ++k) {
    std::string_view value = trim(without_comment(block.lines[k]));
    const std::string name = normalized(take_word(value));
    if (name == "initial-rho-g" || name == "initial-rho-b") {
      // The driver chooses a penalty itself unless it is positive.
      const bool is_chosen = parse_fortran_number(value).value_or(1) <= 0;
      editor.set(*editor.find(name.substr(name.find("rho"))), name, is_chosen ? "auto" : value, block.place(k));
    } else if (!name.empty()) {
      others += (others.empty() ? "" : ", ") + name.substr(0, 60);
    }
  }
  if (!others.empty())
    editor.warn(block.place(0) + "these are for GALAHAD's driver program, and have no effect: " + others);
}

}  // namespace l1qp::specfile
