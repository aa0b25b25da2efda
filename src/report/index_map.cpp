#include "report/index_map.hpp"

#include <numeric>
#include <unordered_map>

#include <fmt/core.h>

#include "report/html.hpp"

namespace l1qp {
namespace {

/// The values of one index, in the order in which the model brings them.
struct IndexValues {
  std::vector<std::string> values;
  std::unordered_map<std::string_view, int> place;
};

/// The two indices with the most values are shown, and the others merged.
std::optional<IndexMap> map_of(const ModelFamily& family, const std::vector<Constraint>& members,
                               const Inequalities& inequalities) {
  std::vector<IndexValues> axes;
  std::vector<std::string_view> indices;
  for (const Constraint& one : family.members) {
    split_indices(inequalities.name(one.kind, one.index), family.stem, indices);
    axes.resize(std::max(axes.size(), indices.size()));
    for (std::size_t k = 0; k < indices.size(); ++k) {
      if (axes[k].place.try_emplace(indices[k], length(axes[k].values)).second) axes[k].values.emplace_back(indices[k]);
    }
  }
  std::vector<std::size_t> order(axes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t k) { return axes[k].values.size(); });
  if (order.empty() || axes[order[0]].values.size() < 4) return std::nullopt;
  const bool has_rows = order.size() > 1 && axes[order[1]].values.size() > 1;

  IndexMap map{fmt::format("{} of {} {}{}", members.size(), family.members.size(),
                           members[0].kind == Constraint::Kind::row ? ""
                           : members[0].side == Side::lower         ? "lower bounds on "
                                                                    : "upper bounds on ",
                           family.label),
               axes[order[0]].values,
               has_rows ? axes[order[1]].values : std::vector<std::string>(),
               {}};
  for (const Constraint& one : members) {
    split_indices(inequalities.name(one.kind, one.index), family.stem, indices);
    const auto place = [&](std::size_t k) { return k < indices.size() ? axes[k].place.at(indices[k]) : 0; };
    map.members.emplace_back(place(order[0]), has_rows ? place(order[1]) : 0);
  }
  return map;
}

std::string map_html(const IndexMap& map) {
  constexpr int most_across = 120;
  constexpr int most_down = 40;
  const int across = std::min(length(map.across), most_across);
  const int down = std::clamp(length(map.down), 1, most_down);
  const auto cell = [](int place, int cells, int values) {
    return static_cast<int>(std::int64_t{place} * cells / std::max(values, 1));
  };
  Flags is_marked(std::size_t(across) * down);
  for (const auto& [x, y] : map.members)
    is_marked[std::size_t(across) * cell(y, down, length(map.down)) + cell(x, across, length(map.across))] = 1;
  std::string path;
  for (int k = 0, end = 0; k < length(is_marked); k = std::max(end, k + 1)) {
    for (end = k; is_marked[k] != 0 && end < (k / across + 1) * across && is_marked[end] != 0;) ++end;
    if (end > k) path += fmt::format("M{} {}h{}v1h{}z", k % across, k / across, end - k, k - end);
  }
  // The labels are ordinary text, which the browser cuts to fit.
  const auto ends = [](const std::vector<std::string>& values, std::string_view kind) {
    return fmt::format(R"(<div class="{}"><span>{}</span><span>{}</span></div>)", kind,
                       values.empty() ? "" : escaped(values.front()), values.empty() ? "" : escaped(values.back()));
  };
  const auto stretch = [&](const std::vector<std::string>& values, auto index) {
    const auto [first, last] = std::ranges::minmax(map.members, {}, index);
    return values[first.*index] + (first.*index == last.*index ? "" : " to " + values[last.*index]);
  };
  using Member = std::pair<int, int>;
  const std::string where =
      stretch(map.across, &Member::first) + (map.down.empty() ? "" : ", at " + stretch(map.down, &Member::second));
  return fmt::format(
      R"(<figure><figcaption>{}</figcaption><p class="aside">{}</p><div class="map">{}<svg viewBox="0 0 {} {}" preserveAspectRatio="none" style="height:{}px" role="img" aria-label="Where the members lie"><path d="{}"/></svg><div></div>{}</div></figure>)",
      escaped(map.title), escaped(where), ends(map.down, "down"), across, down,
      std::clamp(8 * down, map.down.empty() ? 16 : 48, 160), path, ends(map.across, "across"));
}

}  // namespace

std::vector<IndexMap> index_maps(const Conflict& conflict, const Problem& problem, const Inequalities& inequalities) {
  constexpr int most_maps = 6;
  ModelFamilies families(problem, inequalities);
  std::vector<std::pair<const ModelFamily*, std::vector<Constraint>>> shares;
  std::map<const ModelFamily*, std::size_t> places;
  for (const Constraint& one : conflict.members) {
    if (one.kind == Constraint::Kind::bound && one.side == Side::lower && is_structure(problem, one)) continue;
    const ModelFamily* const family = &families.of(one);
    const auto [place, is_new] = places.try_emplace(family, shares.size());
    if (is_new) shares.emplace_back(family, std::vector<Constraint>());
    shares[place->second].second.push_back(one);
  }
  std::vector<IndexMap> maps;
  for (const auto& [family, members] : shares) {
    if (length(maps) == most_maps) break;
    if (std::optional<IndexMap> map = map_of(*family, members, inequalities)) maps.push_back(std::move(*map));
  }
  return maps;
}

std::string maps_html(const std::vector<IndexMap>& maps) {
  std::string figures;
  for (const IndexMap& map : maps) figures += map_html(map) + '\n';
  return maps.empty() ? "" : "<h2>Where it lies</h2>\n<div class=\"plots\">\n" + figures + "</div>\n";
}

}  // namespace l1qp
