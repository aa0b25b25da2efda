#include "report/families.hpp"

#include <unordered_set>

#include <fmt/core.h>

#include "support/text.hpp"

namespace l1qp {
namespace {

bool is_separator(char character) {
  return std::string_view("_-.,:;#/ []()<>{}'\"").find(character) != std::string_view::npos;
}

bool is_opening(char character) { return character == '(' || character == '[' || character == '{'; }

using Names = std::vector<std::string_view>;

/// What they all start with, up to the end of a word and not into a number.
std::string common_stem(const Names& names) {
  std::string_view stem = names.front();
  for (const std::string_view name : names) stem = stem.substr(0, std::ranges::mismatch(stem, name).in1 - stem.begin());
  const std::size_t word = first_word(names.front()).size();
  // Within brackets, all is an index.
  if (word < stem.size() && is_opening(stem[word])) return std::string(stem.substr(0, word + 1));
  stem = stem.substr(0, stem.find_first_of("0123456789", word));
  while (stem.size() > word && !is_separator(stem.back())) stem.remove_suffix(1);
  return std::string(stem);
}

std::string values_text(std::vector<std::string_view> values) {
  constexpr int most_listed = 4;
  const bool are_numbered =
      std::ranges::all_of(values, [](std::string_view value) { return !value.empty() && is_digit(value.back()); });
  are_numbered ? std::ranges::sort(values, comes_before) : std::ranges::sort(values);
  if (length(values) > most_listed && are_numbered) return fmt::format("{}..{}", values.front(), values.back());
  std::string text;
  for (int k = 0; k < std::min(length(values), most_listed); ++k) text.append(k > 0 ? ", " : "").append(values[k]);
  return length(values) > most_listed ? fmt::format("{} and {} more", text, length(values) - most_listed) : text;
}

/// The values at each place after the stem.
std::string indices_text(const Names& names, std::size_t stem) {
  std::vector<std::unordered_set<std::string_view>> places;
  Names indices;
  for (const std::string_view name : names) {
    split_indices(name, stem, indices);
    places.resize(std::max(places.size(), indices.size()));
    for (std::size_t place = 0; place < indices.size(); ++place) places[place].insert(indices[place]);
  }
  std::string text;
  for (const auto& values : places) text += (text.empty() ? "" : " | ") + values_text({values.begin(), values.end()});
  return text;
}

std::string label_of(const std::string& stem) {
  constexpr std::string_view openings = "[({<";
  const std::size_t bracket =
      openings.find(stem.empty() ? ' ' : stem[std::min(stem.find_first_of(openings), stem.size() - 1)]);
  return stem + '*' + (bracket == std::string_view::npos ? "" : std::string(1, "])}>"[bracket]));
}

Names names_in(const Inequalities& inequalities, const std::vector<Constraint>& constraints,
               const std::vector<int>& members) {
  Names names;
  for (const int k : members) names.push_back(inequalities.name(constraints[k].kind, constraints[k].index));
  return names;
}

/// The first word alone would join max_hours_* and max_stock_*, so the kinds of variables in a row count too. That may
/// part what belongs together, as in the first period of a plan, so a group joins any whose stem its own begins with.
std::vector<Family> group(const Inequalities& inequalities, const std::vector<Constraint>& constraints,
                          bool parts_equations) {
  using Form = std::pair<Constraint::Kind, std::string_view>;
  using Key = std::tuple<Form, std::string_view, Names>;
  std::map<Key, std::vector<int>> alike;
  auto last = alike.end();
  Key own;
  for (int k = 0; k < length(constraints); ++k) {
    const Constraint& one = constraints[k];
    auto& [form, word, kinds] = own;
    const std::string_view name = inequalities.name(one.kind, one.index);
    form = {one.kind, parts_equations ? inequalities.relation(one) : ""};
    word = first_word(name);
    kinds.clear();
    if (one.kind == Constraint::Kind::row && (word.size() == name.size() || !is_opening(name[word.size()]))) {
      for (Entry entry(inequalities.rows(), one.index); entry; ++entry) {
        const std::string_view kind = first_word(inequalities.name(Constraint::Kind::bound, entry.index()));
        if (kinds.empty() || kinds.back() != kind) kinds.push_back(kind);
      }
      std::ranges::sort(kinds);
      kinds.erase(std::unique(kinds.begin(), kinds.end()), kinds.end());
    }
    if (last == alike.end() || last->first != own) last = alike.try_emplace(own).first;
    last->second.push_back(k);
  }

  std::multimap<std::tuple<Form, std::string, std::string>, const std::vector<int>*> by_stem;
  for (const auto& [key, members] : alike)
    by_stem.emplace(
        std::tuple(std::get<0>(key), std::get<1>(key), common_stem(names_in(inequalities, constraints, members))),
        &members);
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
    const Names names = names_in(inequalities, constraints, family.members);
    const std::string stem = common_stem(names);
    family.label = names.size() == 1 ? std::string(names.front()) : label_of(stem);
    family.stem = stem.size();
  }
  return families;
}

}  // namespace

std::string_view first_word(std::string_view name) {
  if (const auto* const bracket = std::ranges::find_if(name, is_opening);
      bracket != name.begin() && bracket != name.end())
    return name.substr(0, bracket - name.begin());
  const auto* const starts = std::ranges::find_if_not(name, is_separator);
  return name.substr(
      0, std::find_if(starts, name.end(), [](char c) { return is_separator(c) || is_digit(c); }) - name.begin());
}

bool has_families(const std::vector<std::string>& names) {
  constexpr int least_mean_size = 20;
  std::unordered_set<std::string_view> words;
  std::size_t indexed = 0;
  for (const std::string_view name : names) {
    const std::string_view word = first_word(name);
    words.insert(word);
    indexed += std::ranges::any_of(name.substr(word.size()), is_separator) ? 1 : 0;
  }
  return 2 * indexed > names.size() && least_mean_size * words.size() <= names.size();
}

void split_indices(std::string_view name, std::size_t stem, std::vector<std::string_view>& indices) {
  indices.clear();
  const bool has_brackets = stem > 0 && stem <= name.size() && is_opening(name[stem - 1]);
  // Some tools write x[1][2], and others c_e_x(1_2)_.
  const bool has_commas = has_brackets && name.find(',', stem) != std::string_view::npos;
  if (has_commas) name = name.substr(0, name.find_last_of(")]}"));
  for (std::size_t first = stem, end = stem; first < name.size(); first = end + 1) {
    end = has_commas ? std::min(name.find(',', first), name.size())
                     : std::find_if(name.begin() + first, name.end(), is_separator) - name.begin();
    if (end > first) indices.push_back(trim(name.substr(first, end - first)));
  }
}

bool comes_before(std::string_view a, std::string_view b) { return std::pair(a.size(), a) < std::pair(b.size(), b); }

const ModelFamily& ModelFamilies::of(const Constraint& member) {
  const int n = problem_.columns();
  const auto place = [&](const Constraint& one) {
    return 2 * std::size_t(term_of(one, n)) + (one.side == Side::lower ? 0 : 1);
  };
  if (family_of_.empty()) {
    family_of_.assign(2 * std::size_t(n + problem_.rows()), -1);
    auto last = by_word_.end();
    for (int term = 0; term < n + problem_.rows(); ++term) {
      const Constraint one = constraint_of(term, Side::lower, n);
      const std::pair key(one.kind, first_word(inequalities_.name(one.kind, one.index)));
      if (last == by_word_.end() || last->first != key) last = by_word_.try_emplace(key).first;
      last->second.push_back(one.index);
    }
  }
  if (family_of_[place(member)] < 0) {
    std::vector<Constraint> alike;
    for (const int index : by_word_.at({member.kind, first_word(inequalities_.name(member.kind, member.index))})) {
      const Constraint one{member.kind, index, member.side};
      if (std::abs(limit_of(problem_, one)) < infinite_limit || one == member) alike.push_back(one);
    }
    for (const Family& family : group(inequalities_, alike, false)) {
      families_.push_back({family.label, family.stem, {}});
      for (const int k : family.members) {
        families_.back().members.push_back(alike[k]);
        family_of_[place(alike[k])] = length(families_) - 1;
      }
    }
  }
  return families_[family_of_[place(member)]];
}

std::vector<Family> families_of(const Inequalities& inequalities, const std::vector<Constraint>& constraints) {
  std::vector<Family> families = group(inequalities, constraints, true);
  for (Family& family : families) {
    if (family.members.size() > 1)
      family.indices = indices_text(names_in(inequalities, constraints, family.members), family.stem);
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
