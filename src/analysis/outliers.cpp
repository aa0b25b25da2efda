#include "analysis/outliers.hpp"

#include <unordered_map>

namespace l1qp {
namespace {

using Kind = Outlier::Kind;

/// Honest data, such as the weather, often stray from their median by less.
constexpr Real least_limit_factor = 4;
/// Beyond all the others, since entries mix units.
constexpr Real least_entry_factor = 8;

/// So many of the most extreme peers may be the same mistake again.
int fellows_among(int peers) { return peers / 50; }
Real factor_between(Real a, Real b) { return std::max(a / b, b / a); }

/// A key for each line through a name: all its indices but one.
void lines_through(std::string_view name, std::size_t stem, std::vector<std::string_view>& indices,
                   std::vector<std::uint64_t>& keys) {
  constexpr std::uint64_t mixer = 0x9e3779b97f4a7c15;
  split_indices(name, stem, indices);
  keys.clear();
  std::uint64_t all = 0;
  for (const std::string_view index : indices) {
    keys.push_back(std::hash<std::string_view>()(index) * (2 * keys.size() + 1) * mixer);
    all += keys.back();
  }
  for (std::size_t place = 0; place < keys.size(); ++place) keys[place] = all - keys[place] + place;
}

/// `line` is sorted, the tightest last, and has the value itself. Both are multiplied by the side's sign.
std::optional<Outlier> compare_limit(Real value, const std::vector<Real>& line) {
  const int count = length(line);
  if (count < 3) return std::nullopt;
  const Real median = line[(count - 1) / 2];
  if (!(value > median) || median == 0) return std::nullopt;
  const auto rarity = [&](Real from) {
    return std::log10(Real(count) / static_cast<Real>(line.end() - std::ranges::lower_bound(line, from)));
  };
  if (value == 0) return Outlier{0, Kind::zero, rarity(0), value, median};
  if (value * median < 0) {
    const bool is_rare = line[count - 2 - fellows_among(count)] < 0;
    return is_rare ? std::optional(Outlier{0, Kind::sign, rarity(0), value, median}) : std::nullopt;
  }
  const Real next = line[count - 2 - fellows_among(count)];
  if (factor_between(value, median) < least_limit_factor || !(value > next)) return std::nullopt;
  return Outlier{0, Kind::factor, 2 * std::log10(factor_between(value, next)), value, median};
}

/// The entries that a family's rows have for one kind of variable.
struct Block {
  std::vector<Real> sizes;
  std::array<int, 2> signs{};
  std::map<std::array<int, 2>, int> rows_by_signs;
  Real least = 0;
  Real median = 0;
  Real most = 0;

  void find_quantiles() {
    const auto at = [&](int rank) {
      std::ranges::nth_element(sizes, sizes.begin() + rank);
      return sizes[rank];
    };
    const int odd = std::min(1 + fellows_among(length(sizes)), length(sizes) - 1);
    least = at(odd);
    most = at(length(sizes) - 1 - odd);
    median = at(length(sizes) / 2);
  }

  /// Whether one sign less of this kind, and one more of the other, is what nearly all such rows have.
  [[nodiscard]] bool is_flipped(std::array<int, 2> own, std::size_t sign) const {
    constexpr int least_peers = 5;
    const auto is_rare = [](int few, int many) { return many >= least_peers && few <= 1 + fellows_among(many); };
    const int alike = rows_by_signs.at(own);
    --own.at(sign);
    ++own.at(1 - sign);
    const auto usual = rows_by_signs.find(own);
    return is_rare(signs.at(sign), signs.at(1 - sign)) ||
           (usual != rows_by_signs.end() && is_rare(alike, usual->second));
  }
};

std::size_t sign_of(Real entry) { return entry > 0 ? 0 : 1; }

/// Calls visit(kind, signs, run) for each run of a row's entries whose variables are of one kind.
template <class Visit>
void for_each_run(const Inequalities& inequalities, int row, Visit visit) {
  const auto kind_of = [&](const Entry& entry) {
    return first_word(inequalities.name(Constraint::Kind::bound, entry.index()));
  };
  std::vector<std::pair<int, Real>> run;
  for (Entry entry(inequalities.rows(), row); entry;) {
    const std::string_view kind = kind_of(entry);
    std::array<int, 2> signs{};
    for (run.clear(); entry && kind_of(entry) == kind; ++entry) {
      if (entry.value() == 0) continue;
      run.emplace_back(entry.index(), entry.value());
      ++signs.at(sign_of(entry.value()));
    }
    if (!run.empty()) visit(kind, signs, run);
  }
}

}  // namespace

std::vector<Outlier> odd_limits(const Problem& problem, const Inequalities& inequalities, const ModelFamily& family,
                                const std::vector<Constraint>& members) {
  const Real sign = members.front().side == Side::lower ? 1 : -1;
  const auto tightness = [&](const Constraint& one) { return sign * limit_of(problem, one); };
  const auto is_as_first = [&](const Constraint& one) { return tightness(one) == tightness(members.front()); };
  if (std::ranges::all_of(family.members, is_as_first)) return {};

  std::vector<std::string_view> indices;
  std::vector<std::uint64_t> keys;
  const auto lines_of = [&](const Constraint& one) -> const std::vector<std::uint64_t>& {
    lines_through(inequalities.name(one.kind, one.index), family.stem, indices, keys);
    return keys;
  };
  std::unordered_map<std::uint64_t, std::vector<Real>> lines;
  for (const Constraint& one : members) {
    for (const std::uint64_t key : lines_of(one)) lines.try_emplace(key);
  }
  std::vector<Real> all;
  for (const Constraint& one : family.members) {
    all.push_back(tightness(one));
    for (const std::uint64_t key : lines_of(one)) {
      if (const auto line = lines.find(key); line != lines.end()) line->second.push_back(all.back());
    }
  }
  for (auto& [key, line] : lines) std::ranges::sort(line);

  std::vector<Outlier> found;
  bool is_sorted = false;
  for (int k = 0; k < length(members); ++k) {
    const Real value = tightness(members[k]);
    std::vector<const std::vector<Real>*> own;
    for (const std::uint64_t key : lines_of(members[k])) own.push_back(&lines.at(key));
    std::ranges::sort(own, std::greater(), [](const auto* line) { return line->size(); });
    // Where the indices form no table, the whole family are peers.
    if (own.empty() || own.front()->size() < 3) {
      if (!std::exchange(is_sorted, true)) std::ranges::sort(all);
      own = {&all};
    }
    std::optional<Outlier> odd;
    for (const std::vector<Real>* line : own) {
      const std::optional<Outlier> here = compare_limit(value, *line);
      if (here && odd) odd->surprise += here->surprise;
      if (!odd) odd = here;
    }
    if (!odd) continue;
    // No honest spread of figures passes through zero by chance.
    if (odd->kind != Kind::factor) odd->surprise += 1;
    const Real usual = (*own.front())[(own.front()->size() - 1) / 2];
    found.push_back({k, odd->kind, odd->surprise, sign * value, sign * odd->typical, std::max(value - usual, Real(0))});
  }
  return found;
}

std::vector<Outlier> odd_entries(const Inequalities& inequalities, const ModelFamily& family,
                                 const std::vector<Constraint>& members) {
  constexpr int least_entries = 6;
  std::map<std::string_view, Block> blocks;
  for (const Constraint& row : family.members) {
    for_each_run(inequalities, row.index, [&](std::string_view kind, std::array<int, 2> signs, const auto& run) {
      Block& block = blocks[kind];
      ++block.rows_by_signs[signs];
      block.signs = {block.signs[0] + signs[0], block.signs[1] + signs[1]};
      for (const auto& [column, value] : run) block.sizes.push_back(std::abs(value));
    });
  }
  for (auto& [kind, block] : blocks) block.find_quantiles();

  std::vector<Outlier> found;
  for (int k = 0; k < length(members); ++k) {
    for_each_run(inequalities, members[k].index, [&](std::string_view kind, std::array<int, 2> signs, const auto& run) {
      const Block& block = blocks.at(kind);
      if (length(block.sizes) < least_entries) return;
      const std::array is_flipped{signs[0] > 0 && block.is_flipped(signs, 0),
                                  signs[1] > 0 && block.is_flipped(signs, 1)};
      for (const auto& [column, value] : run) {
        const Real factor = std::max(std::abs(value) / block.most, block.least / std::abs(value));
        // Where the entries are spread widely anyway, a wide gap says little.
        if (factor >= std::max(least_entry_factor, block.most / block.least))
          found.push_back(
              {k, Kind::entry_factor, 1 + std::log10(factor), value, std::copysign(block.median, value), 0, column});
        if (is_flipped.at(sign_of(value)))
          found.push_back({k, Kind::entry_sign, 1 + std::log10(Real(length(block.sizes))), value, -value, 0, column});
      }
    });
  }
  return found;
}

}  // namespace l1qp
