#include <fmt/core.h>

#include <l1qp/specfile.hpp>

#include "specfile/keywords.hpp"

namespace l1qp {
namespace {

using specfile::Keyword;

/// The keywords for which `is_wanted` holds, each under its help, in their blocks.
template <class IsWanted>
std::string specfile_text(Options options, IsWanted is_wanted) {
  const std::vector<Keyword> table = specfile::keywords(options);
  std::string text;
  for (std::size_t block = 0; block < specfile::block_names.size(); ++block) {
    std::string lines;
    for (std::size_t k = 0; k < table.size(); ++k) {
      const Keyword& keyword = table[k];
      if (static_cast<std::size_t>(keyword.block) != block || !keyword.value.get || !is_wanted(k, keyword)) continue;
      // Two keywords for one option would let a change to the first be lost.
      const char mark = keyword.role == Keyword::Role::restates ? '!' : ' ';
      lines += fmt::format("  ! {}\n{} {:<50} {}\n", keyword.help, mark, keyword.name, keyword.value.get());
    }
    const bool is_needed = text.empty() && block + 1 == specfile::block_names.size();
    if (lines.empty() && !is_needed) continue;
    text += fmt::format("{}BEGIN {}\n{}END\n", text.empty() ? "" : "\n", specfile::block_names.at(block), lines);
  }
  return text;
}

}  // namespace

std::string to_specfile(const Options& options) {
  return specfile_text(options, [](std::size_t, const Keyword&) { return true; });
}

std::string to_specfile(const Options& options, const Options& base) {
  Options copy = base;
  const std::vector<Keyword> usual = specfile::keywords(copy);
  return specfile_text(options, [&](std::size_t k, const Keyword& keyword) {
    return keyword.role != Keyword::Role::restates && keyword.value.get() != usual[k].value.get();
  });
}

std::vector<std::string> unused_keywords(const Options& options) {
  std::vector<std::string> names;
  for (const Keyword* keyword : specfile::differing_keywords(options, {})) {
    if (!keyword->is_used_by(options.method)) names.emplace_back(keyword->name);
  }
  return names;
}

std::string keyword_reference() {
  Options own;
  Options preset = qpa_preset();
  const std::vector<Keyword> table = specfile::keywords(own);
  const std::vector<Keyword> preset_table = specfile::keywords(preset);
  std::string text;
  for (std::size_t k = 0; k < table.size(); ++k) {
    const Keyword& keyword = table[k];
    if (k == 0 || keyword.block != table[k - 1].block || keyword.methods != table[k - 1].methods) {
      const std::string users = !keyword.value.get        ? "no effect"
                                : keyword.methods.empty() ? "every method"
                                : keyword.methods.size() > 1
                                    ? "the two-phase methods"
                                    : "method " + std::string(to_string(keyword.methods.front()));
      text += fmt::format("{}## BEGIN {}: {}\n\n| Keyword | Default | Meaning | Values |\n| --- | --- | --- | --- |\n",
                          k == 0 ? "" : "\n", specfile::block_names.at(static_cast<std::size_t>(keyword.block)), users);
    }
    std::string names = fmt::format("`{}`", keyword.name);
    for (const std::string_view synonym : keyword.synonyms) names += fmt::format(", `{}`", synonym);
    if (!keyword.value.get) {
      text += fmt::format("| {} | | No effect: {} | |\n", names, keyword.help);
      continue;
    }
    std::string usual = keyword.value.get();
    if (preset_table[k].value.get() != usual) usual += fmt::format(" (preset qpa: {})", preset_table[k].value.get());
    const bool is_logical = keyword.value.allowed == specfile::unused_logical().allowed;
    text += fmt::format("| {} | {} | {} | {} |\n", names, usual, keyword.help,
                        is_logical ? "a logical" : keyword.value.allowed);
  }
  return text;
}

std::string unused_warning(const Options& options) {
  std::string unused;
  for (const std::string& name : unused_keywords(options)) unused += (unused.empty() ? "" : ", ") + name;
  if (unused.empty()) return "";
  return fmt::format("these have no effect with the method {}: {}", to_string(options.method), unused);
}

}  // namespace l1qp
