#include <fmt/core.h>

#include "specfile/dialects.hpp"
#include "support/text.hpp"

namespace l1qp::specfile {
namespace {

/// Each of NAG's print types, as QPOPT's level and the length of the lines.
struct PrintType {
  std::string_view name;
  std::string_view level;
  bool is_long;
};

constexpr auto print_types = std::to_array<PrintType>({{"Nag_NoPrint", "0", false},
                                                       {"Nag_Soln", "1", false},
                                                       {"Nag_Iter", "5", false},
                                                       {"Nag_Iter_Long", "5", true},
                                                       {"Nag_Soln_Iter", "10", false},
                                                       {"Nag_Soln_Iter_Long", "10", true},
                                                       {"Nag_Soln_Iter_Const", "20", true},
                                                       {"Nag_Soln_Iter_Full", "30", true}});

void set_print_type(std::string_view value, const std::string& place, Editor& editor) {
  std::string names;
  for (const PrintType& type : print_types) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", type.name);
    if (normalized(value) != normalized(type.name)) continue;
    editor.set_if_known("print-level", type.level, place);
    editor.set_if_known("long-lines", type.is_long ? "T" : "F", place);
    return;
  }
  throw InputError(fmt::format("{}print_level is \"{:.100}\", but must be one of: {}", place, value, names));
}

/// A comment may run over several lines.
std::string without_comments(std::string_view line, bool& is_in_comment) {
  std::string text;
  while (!line.empty()) {
    const std::size_t mark = line.find(is_in_comment ? "*/" : "/*");
    if (!is_in_comment) text += std::string(line.substr(0, mark)) + ' ';
    if (mark == std::string_view::npos) break;
    line.remove_prefix(mark + 2);
    is_in_comment = !is_in_comment;
  }
  return text;
}

}  // namespace

void read_e04mfc_block(const BlockText& block, Editor& editor) {
  editor.set_if_known("method", "two-phase-dense", "");
  bool is_in_comment = false;
  for (std::size_t k = 0; k < block.lines.size(); ++k) {
    std::string line = without_comments(block.lines[k], is_in_comment);
    std::ranges::replace(line, ';', '\n');
    for (std::string_view rest = line; !rest.empty();) {
      std::string_view value = trim(take_line(rest));
      const std::string_view name = take_word(value);
      if (normalized(name) == "print-level") {
        set_print_type(value, block.place(k), editor);
      } else if (!name.empty()) {
        editor.set_if_known(name, value, block.place(k));
      }
    }
  }
}

}  // namespace l1qp::specfile
