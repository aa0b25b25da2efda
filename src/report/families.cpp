#include "report/families.hpp"

#include <map>
#include <set>

#include <fmt/core.h>

#include "support/text.hpp"

namespace l1qp {
namespace {

bool is_separator(char character) {
  return std::string_view("_-.,:;#/ []()<>{}'\"").find(character) != std::string_view::npos;
}

/// All before an index in brackets, or else the letters that a name starts with.
std::string_view first_word(std::string_view name) {
  if (const std::size_t bracket = name.find_first_of("[("); bracket != 0 && bracket != std::string_view::npos)
    return name.substr(0, bracket);
  const auto starts = std::ranges::find_if_not(name, is_separator);
  return name.substr(
      0, std::find_if(starts, name.end(), [](char c) { return is_separator(c) || is_digit(c); }) - name.begin());
}

/// What they all start with, up to the end of a word and not into a number.
std::string common_stem(const std::vector<std::string>& names) {
  std::string_view stem = names.front();
  for (const std::string& name : names) stem = stem.substr(0, std::ranges::mismatch(stem, name).in1 - stem.begin());
  const std::size_t word = first_word(names.front()).size();
  stem = stem.substr(0, stem.find_first_of("0123456789", word));
  while (stem.size() > word && !is_separator(stem.back())) stem.remove_suffix(1);
  return std::string(stem);
}

/// Numbers in names sort by their values.
bool comes_before(std::string_view a, std::string_view b) { return std::pair(a.size(), a) < std::pair(b.size(), b); }

std::string values_text(std::vector<std::string_view> values) {
  constexpr int most_listed = 4;
  const bool are_numbered = std::ranges::all_of(values, [](std::string_view value) { return is_digit(value.back()); });
  are_numbered ? std::ranges::sort(values, comes_before) : std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  if (length(values) > most_listed && are_numbered) return fmt::format("{}..{}", values.front(), values.back());
  std::string text;
  for (int k = 0; k < std::min(length(values), most_listed); ++k) text.append(k > 0 ? ", " : "").append(values[k]);
  return length(values) > most_listed ? fmt::format("{} and {} more", text, length(values) - most_listed) : text;
}

/// The values at each place after the stem.
std::string indices_text(const std::vector<std::string>& names, std::size_t stem) {
  std::vector<std::vector<std::string_view>> places;
  for (const std::string_view name : names) {
    std::size_t place = 0;
    for (std::size_t first = stem, end = stem; first < name.size(); first = end + 1) {
      end = std::find_if(name.begin() + first, name.end(), is_separator) - name.begin();
      if (end == first) continue;
      if (place == places.size()) places.emplace_back();
      places[place++].push_back(name.substr(first, end - first));
    }
  }
  std::string text;
  for (const std::vector<std::string_view>& values : places) text += (text.empty() ? "" : " | ") + values_text(values);
  return text;
}

std::string label_of(const std::string& stem) {
  constexpr std::string_view openings = "[({<";
  const std::size_t bracket =
      openings.find(stem.empty() ? ' ' : stem[std::min(stem.find_first_of(openings), stem.size() - 1)]);
  return stem + '*' + (bracket == std::string_view::npos ? "" : std::string(1, "])}>"[bracket]));
}

}  // namespace

/// The first word alone would join max_hours_* and max_stock_*, so the kinds of variables in a row count too. That may
/// part what belongs together, as in the first period of a plan, so a group joins any whose stem its own begins with.
std::vector<Family> families_of(const Problem& problem, const Inequalities& inequalities,
                                const std::vector<Constraint>& constraints) {
  using Form = std::pair<Constraint::Kind, std::string_view>;
  std::vector<std::string> names;
  std::map<std::tuple<Form, std::string, std::set<std::string>>, std::vector<int>> alike;
  for (const Constraint& one : constraints) {
    std::set<std::string> kinds;
    for (const int j : inequalities.variables(one)) kinds.emplace(first_word(problem.column_name(j)));
    names.push_back(name_of(problem, one));
    alike[{{one.kind, inequalities.relation(one)}, std::string(first_word(names.back())), kinds}].push_back(
        length(names) - 1);
  }
  const auto names_in = [&](const std::vector<int>& members) {
    std::vector<std::string> own;
    for (const int k : members) own.push_back(names[k]);
    return own;
  };

  std::multimap<std::tuple<Form, std::string, std::string>, const std::vector<int>*> by_stem;
  for (const auto& [key, members] : alike)
    by_stem.emplace(std::tuple(std::get<0>(key), std::get<1>(key), common_stem(names_in(members))), &members);
  std::vector<Family> families;
  const std::tuple<Form, std::string, std::string>* open = nullptr;
  for (const auto& [key, members] : by_stem) {
    const auto& [form, word, stem] = key;
    if (open == nullptr || std::tie(form, word) != std::tie(std::get<0>(*open), std::get<1>(*open)) ||
        !stem.starts_with(std::get<2>(*open))) {
      open = &key;
      families.emplace_back();
    }
    families.back().members.insert(families.back().members.end(), members->begin(), members->end());
  }
  for (Family& family : families) {
    std::ranges::sort(family.members);
    const std::vector<std::string> own = names_in(family.members);
    const std::string stem = common_stem(own);
    family.label = own.size() == 1 ? own.front() : label_of(stem);
    if (own.size() > 1) family.indices = indices_text(own, stem.size());
  }
  std::ranges::sort(families, {},
                    [](const Family& family) { return std::pair(family.members.size(), family.members.front()); });
  return families;
}

std::string family_text(const Family& family, const std::vector<Constraint>& constraints) {
  const Constraint& first = constraints[family.members.front()];
  const bool is_row = first.kind == Constraint::Kind::row;
  const std::string_view side = first.side == Side::lower ? "lower" : "upper";
  if (family.members.size() == 1) return is_row ? family.label : fmt::format("the {} bound of {}", side, family.label);
  return is_row ? fmt::format("{} {}", family.members.size(), family.label)
                : fmt::format("{} bounds on {}", family.members.size(), family.label);
}

}  // namespace l1qp
