#include "compat/units.hpp"

#include <array>
#include <cstdio>

extern "C" {
void l1qp_compat_write_line(int unit, const char* text, int length);
int l1qp_compat_read_line(int unit, char* text, int room);
int l1qp_compat_file_name(int unit, char* text, int room);
}

namespace l1qp::compat {
namespace {

constexpr int longest_line = 4096;

bool starts_with_word(std::string_view line, std::string_view word) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
  const auto is_same = [](char given, char lower) { return (given | ' ') == lower; };
  return std::ranges::equal(line.substr(0, line.find_first_of(" \t*")), word, is_same);
}

}  // namespace

void write_to_unit(int unit, std::string_view text) {
  while (unit > 0 && !text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    l1qp_compat_write_line(unit, text.data(), static_cast<int>(end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

std::optional<std::vector<std::string>> read_options_block(int unit) {
  std::optional<std::vector<std::string>> lines;
  std::array<char, longest_line> buffer{};
  for (int length = 0; (length = l1qp_compat_read_line(unit, buffer.data(), longest_line)) >= 0;) {
    const std::string line(buffer.data(), length);
    if (lines && starts_with_word(line, "end")) return lines;
    if (lines) lines->push_back(line);
    if (!lines && starts_with_word(line, "begin")) lines.emplace();
  }
  return std::nullopt;
}

int unit_of(const std::string& name) {
  constexpr int screen = 6;
  return name == "-" ? screen : name.starts_with("fort.") ? std::stoi(name.substr(name.find('.') + 1)) : 0;
}

Options connected_to_units(Options options) {
  FileOptions& files = options.files;
  PrintOptions& print = options.print;
  const int long_unit = unit_of(files.print);
  const int short_unit = unit_of(files.summary);
  if (long_unit > 0) {
    print.write = [long_unit](std::string_view line) { write_to_unit(long_unit, line); };
    print.has_long_lines = true;
    files.print.clear();
  }
  if (short_unit > 0) {
    if (short_unit != long_unit)
      print.write_summary = [short_unit](std::string_view line) { write_to_unit(short_unit, line); };
    files.summary.clear();
  }
  if (long_unit == 0 && short_unit == 0 && files.print.empty() && files.summary.empty()) print.level = 0;
  for (std::string* name : {&files.solution, &files.old_basis, &files.insert, &files.load, &files.new_basis,
                            &files.backup_basis, &files.punch, &files.dump}) {
    std::array<char, longest_line> buffer{};
    const int unit = *name == "-" ? 0 : unit_of(*name);
    const int length = unit > 0 ? l1qp_compat_file_name(unit, buffer.data(), longest_line) : 0;
    if (length > 0) name->assign(buffer.data(), length);
  }
  return options;
}

void tell(const Options& options, const std::string& message) {
  const int long_unit = unit_of(options.files.print);
  const int short_unit = unit_of(options.files.summary);
  write_to_unit(long_unit, message);
  if (short_unit != long_unit) write_to_unit(short_unit, message);
}

void apply_phrase(const std::string& manual, const std::string& line, const Options& defaults, Options& options) {
  Options changed = options;
  parse_specfile("Begin " + manual + '\n' + line + "\nEnd\n", manual, changed, [&](const std::string& warning) {
    if (warning.find("is not an option") != std::string::npos) throw InputError(warning);
    tell(options, warning);
  });
  // Only "Defaults" unsets the level, and it restores l1qp's own.
  options = changed.print.level ? changed : defaults;
  options.method = defaults.method;
}

std::string trimmed(const char* text, std::size_t length) {
  const std::string_view whole(text, length);
  return std::string(whole.substr(0, whole.find_last_not_of(' ') + 1));
}

std::string number_text(double value) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.17g", value);
  std::ranges::replace(buffer, ',', '.');  // whatever the locale
  return buffer.data();
}

}  // namespace l1qp::compat
