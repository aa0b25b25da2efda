#include <fmt/core.h>

#include "io/text.hpp"
#include "io/text_file.hpp"
#include "specfile/editor.hpp"

namespace l1qp {
namespace specfile {
namespace {

/// Up to the first ! or * that is not in quotes.
std::string_view without_comment(std::string_view line) {
  for (std::size_t at = 0; (at = line.find_first_of("!*\"'", at)) != std::string_view::npos; ++at) {
    if (line[at] == '!' || line[at] == '*') return line.substr(0, at);
    if (const std::size_t closing = line.find(line[at], at + 1); closing != std::string_view::npos) at = closing;
  }
  return line;
}

class Reader {
 public:
  Reader(std::string file, Editor& editor) : file_(std::move(file)), editor_(editor) {}

  void read(std::string_view text) {
    while (!text.empty()) {
      ++line_;
      std::string_view rest = trim(without_comment(take_line(text)));
      const std::string_view first = take_word(rest);
      if (to_upper(first) == "BEGIN") {
        begin(to_upper(take_word(rest)));
      } else if (to_upper(first) == "END") {
        end();
      } else if (is_in_block_ && !first.empty()) {
        read_galahad_command(first, rest);
      }
    }
    end_unclosed();
    if (!has_block_) throw InputError(file_ + ": no line says BEGIN QPA or BEGIN L1QP, so nothing here is for l1qp");
  }

 private:
  [[nodiscard]] std::string place() const { return fmt::format("{}:{}: ", file_, line_); }

  void begin(const std::string& name) {
    end_unclosed();
    is_in_block_ = std::ranges::find(block_names, name) != block_names.end();
    has_block_ = has_block_ || is_in_block_;
  }

  void end() {
    editor_.finish_group();
    is_in_block_ = false;
  }

  void end_unclosed() {
    if (is_in_block_) editor_.warn(place() + "the block above has no END; is the file whole?");
    end();
  }

  void read_galahad_command(std::string_view name, std::string_view value) {
    if (const Keyword* keyword = editor_.find(name)) return editor_.set(*keyword, name, value, place());
    editor_.warn(place() + editor_.unknown(name));
  }

  std::string file_;
  Editor& editor_;
  int line_ = 0;
  bool is_in_block_ = false;  // of l1qp's; other packages have theirs
  bool has_block_ = false;
};

}  // namespace
}  // namespace specfile

void read_specfile(const std::filesystem::path& file, Options& options, const WarningHandler& on_warning) {
  specfile::Editor editor(options, on_warning);
  specfile::Reader(file.string(), editor).read(read_text(file));
  options = editor.finish_group();
}

}  // namespace l1qp
