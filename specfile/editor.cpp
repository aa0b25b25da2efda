#include "specfile/editor.hpp"

#include <utility>

#include <fmt/core.h>

#include "formats/name_table.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace specfile {

Editor::Editor(Options options, WarningHandler on_warning)
    : options_(std::move(options)), on_warning_(std::move(on_warning)), table_(keywords(options_)) {}

const Keyword* Editor::find(std::string_view name) const {
  const auto matches = [wanted = normalized(name)](std::string_view known) { return normalized(known) == wanted; };
  for (const Keyword& keyword : table_) {
    if (matches(keyword.name) || std::ranges::any_of(keyword.synonyms, matches)) return &keyword;
  }
  return nullptr;
}

std::string Editor::unknown(std::string_view name) const {
  NameTable names;
  for (const Keyword& keyword : table_) {
    names.insert(keyword.name);
    for (const std::string_view synonym : keyword.synonyms) names.insert(synonym);
  }
  return fmt::format("\"{:.100}\" is not a keyword; the nearest is \"{}\"", name, names.nearest(normalized(name)));
}

void Editor::set(const Keyword& keyword, std::string_view name, std::string_view value, const std::string& place) {
  if (!keyword.value.set(value)) {
    const std::string given = value.empty() ? "has no value" : fmt::format("is \"{:.100}\"", value);
    throw InputError(fmt::format("{}{} {}, but must be {}", place, name, given, keyword.value.allowed));
  }
  if (!keyword.value.get) warn(fmt::format("{}{} has no effect: {}", place, name, keyword.help));
  if (keyword.role == Keyword::Role::overrules) overruling_.emplace_back(&keyword, value);
  if (keyword.name == "mode") overruling_.clear();
}

void Editor::set_if_known(std::string_view name, std::string_view value, const std::string& place) {
  if (const Keyword* keyword = find(name)) return set(*keyword, name, value, place);
  warn(place + unknown(name));
}

std::string Editor::default_of(const Keyword& keyword) const {
  Options defaults;
  return keywords(defaults).at(&keyword - table_.data()).value.get();
}

void Editor::restore_defaults() {
  Options defaults;
  const std::vector<Keyword> usual = keywords(defaults);
  for (std::size_t k = 0; k < table_.size(); ++k) {
    if (usual[k].value.get && usual[k].name != "method") table_[k].value.set(usual[k].value.get());
  }
}

void Editor::warn(const std::string& warning) const {
  if (on_warning_) on_warning_(warning);
}

const Options& Editor::finish_group() {
  for (const auto& [keyword, value] : std::exchange(overruling_, {})) keyword->value.set(value);
  return options_;
}

}  // namespace specfile

std::string option_value(const Options& options, std::string_view keyword) {
  const specfile::Editor editor(options, {});
  const specfile::Keyword* const found = editor.find(keyword);
  if (found == nullptr) throw InputError(editor.unknown(keyword));
  if (!found->value.get) throw InputError(fmt::format("{} has no value: {}", keyword, found->help));
  return found->value.get();
}

void apply(const std::vector<Setting>& settings, Options& options, const WarningHandler& on_warning) {
  specfile::Editor editor(options, on_warning);
  for (const Setting& setting : settings) {
    const specfile::Keyword* keyword = editor.find(setting.keyword);
    if (keyword == nullptr) throw InputError(editor.unknown(setting.keyword));
    editor.set(*keyword, trim(setting.keyword), trim(setting.value), "");
  }
  options = editor.finish_group();
}

}  // namespace l1qp
