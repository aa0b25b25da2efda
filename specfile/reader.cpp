#include "formats/text_file.hpp"
#include "specfile/dialects.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

using specfile::BlockText;

bool is_e04mfc(const BlockText& block) { return block.name == "E04MFC" || block.name == "NAG_OPT_LP"; }

/// Returns whether the block was for l1qp.
bool read_block(const BlockText& block, bool is_closed, specfile::Editor& editor) {
  if (block.name == "QPA" || block.name == "L1QP") {
    read_galahad_block(block, editor);
  } else if (block.name == "RUNQPA") {
    read_runqpa_block(block, editor);
  } else if (is_e04mfc(block)) {
    read_e04mfc_block(block, editor);
  } else if (!read_phrase_block(block, editor)) {
    return false;
  }
  if (!is_closed) editor.warn(block.place(block.lines.size()) + "the block above has no END; is the file whole?");
  editor.finish_group();
  return true;
}

}  // namespace

void read_specfile(const std::filesystem::path& file, Options& options, const WarningHandler& on_warning) {
  parse_specfile(read_text(file), shown(file), options, on_warning);
}

void parse_specfile(std::string text, const std::string& name, Options& options, const WarningHandler& on_warning) {
  specfile::Editor editor(options, on_warning);
  // Keywords that are copied from a manual bring its no-break spaces.
  replace_all(text, "\u00A0", "  ");
  std::optional<BlockText> block;
  bool has_read = false;
  const auto end_block = [&](bool is_closed) {
    if (block) has_read = read_block(*block, is_closed, editor) || has_read;
    block.reset();
  };
  int number = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    std::string_view words = trim(line.substr(0, line.find_first_of("!*/")));
    const std::string first = to_upper(take_word(words));
    ++number;
    if (first == "BEGIN" || first == "END") {
      end_block(first == "END");
      if (first == "BEGIN") block = BlockText{to_upper(take_word(words)), name, number + 1, {}};
      // NAG's C library lets the options follow on the same line. Elsewhere such words are only a title.
      if (block && is_e04mfc(*block) && words.find('=') != std::string_view::npos) {
        block->first_line = number;
        const bool has_ended = to_upper(words).ends_with(" END") || to_upper(words).ends_with(";END");
        block->lines.push_back(words.substr(0, words.size() - (has_ended ? 3 : 0)));
        if (has_ended) end_block(true);
      }
    } else if (block) {
      block->lines.push_back(line);
    }
  }
  end_block(false);
  if (!has_read) {
    throw InputError(
        name +
        ": nothing here is for l1qp, which reads the blocks BEGIN QPA, BEGIN RUNQPA, BEGIN L1QP, begin e04mfc, "
        "and Begin of QPOPT or e04nqf");
  }
  options = editor.finish_group();
}

}  // namespace l1qp
