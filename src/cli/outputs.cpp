#include "cli/outputs.hpp"

#include <set>

#include <fmt/core.h>

#include "formats/formats.hpp"

namespace l1qp::cli {

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a, b, ignored) || a.lexically_normal() == b.lexically_normal();
}

Outputs::Outputs(const Arguments& arguments, const std::vector<std::string>& problems,
                 const std::vector<std::string>& flags, const FileOptions& named) {
  std::vector<std::pair<std::string, std::string>> taken;
  for (const std::string& problem : problems) taken.emplace_back("the problem", problem);
  for (const auto& [flag, value] : arguments.given()) {
    if (flag == "weights") taken.emplace_back("the weights", value);
    if (flag == "spec") taken.emplace_back("the specfile", value);
  }
  std::erase_if(taken, [](const auto& input) { return input.second == "-"; });  // standard input
  const auto claim = [&](const std::string& path, const std::string& writer) {
    for (const auto& [owner, other] : taken) {
      if (is_same_file(path, other)) throw InputError(fmt::format("{}: {} would overwrite {}", path, writer, owner));
    }
    // A pattern such as *.lp after a flag makes the first model its value.
    const bool writes_problem = writer.starts_with("--write-");
    std::error_code ignored;
    const bool has_model_name = writer.starts_with("--") &&
                                format_of_name(path).value_or(Format::json) != Format::json &&
                                std::filesystem::is_regular_file(path, ignored);
    if (!writes_problem && (has_model_name || holds_problem(path)))
      throw InputError(
          fmt::format("{}: {} would overwrite a problem file; name another file, or remove this one", path, writer));
    taken.emplace_back("the output of " + writer, path);
  };
  for (const std::string& path : {named.new_basis, named.backup_basis, named.punch, named.dump, named.solution}) {
    if (!path.empty()) claim(path, "a file option");
  }
  for (const std::string& log : std::set{named.print, named.summary}) {
    if (!log.empty() && log != "-") claim(log, "a log");
  }
  for (const std::string& flag : flags) {
    const std::optional<std::string> path = arguments.text(flag);
    if (!path) continue;
    claim(*path, "--" + flag);
    files_.emplace(flag, *path);
  }
}

bool Outputs::take_standard_output() const {
  return std::ranges::any_of(files_, [](const auto& file) { return file.second.is_standard_output(); });
}

void Outputs::write(const std::string& flag, const std::function<std::string()>& make_text) const {
  if (const auto file = files_.find(flag); file != files_.end()) file->second.write(make_text());
}

}  // namespace l1qp::cli
