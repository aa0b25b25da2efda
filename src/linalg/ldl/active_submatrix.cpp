#include "linalg/ldl/active_submatrix.hpp"

#include <bit>

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int short_column = 32;
constexpr Real cancelled = 16 * epsilon;

}  // namespace

ActiveSubmatrix::ActiveSubmatrix(const SparseMatrix& lower) : nodes_(lower.cols()) {
  for (int j = 0; j < size(); ++j) {
    for (Entry entry(lower, j); entry; ++entry) {
      if (entry.row() == j) continue;
      ++nodes_[j].capacity;
      ++nodes_[entry.row()].capacity;
    }
  }
  int total = 0;
  for (Node& node : nodes_) node.start = std::exchange(total, total + node.capacity);
  links_.reserve(2 * static_cast<std::size_t>(total));
  links_.resize(total);
  values_.reserve(total);
  for (int j = 0; j < size(); ++j) {
    for (Entry entry(lower, j); entry; ++entry) {
      const int i = static_cast<int>(entry.row());
      if (i == j) nodes_[j].diagonal = entry.value();
      if (i == j || entry.value() == 0) continue;
      for (const auto& [end, other] : {std::pair(i, j), std::pair(j, i)}) {
        Node& node = nodes_[end];
        links_[node.start + node.used++] = {other, length(values_)};
        node.largest = std::max(node.largest, std::abs(entry.value()));
        ++node.degree;
      }
      values_.push_back(entry.value());
    }
  }
  live_entries_ = length(values_);
}

/// Visits the nonzero entries of a column. On the way it drops the links to removed nodes and renews `largest`.
template <class Visit>
void ActiveSubmatrix::scan(int node, Visit visit) {
  Node& own = nodes_[node];
  Link* const list = links_.data() + own.start;
  int kept = 0;
  Real largest = 0;
  for (int k = 0; k < own.used; ++k) {
    const Link link = list[k];
    if (!nodes_[link.node].is_active) continue;
    list[kept++] = link;
    if (const Real value = values_[link.entry]; value != 0) {
      largest = std::max(largest, std::abs(value));
      visit(link.node, value);
    }
  }
  own.used = kept;
  own.largest = largest;
  own.changes = 0;
}

Real ActiveSubmatrix::read(int node, std::vector<Neighbour>& column) {
  column.clear();
  scan(node, [&](int other, Real value) { column.push_back({other, value}); });
  return nodes_[node].largest;
}

Real ActiveSubmatrix::largest(int node) {
  const Node& own = nodes_[node];
  if (own.changes * short_column >= own.degree && own.changes > 0) scan(node, [](int, Real) {});
  return own.largest;
}

void ActiveSubmatrix::remove(int node, std::vector<Neighbour>& column) {
  read(node, column);
  for (const Neighbour& neighbour : column) {
    --nodes_[neighbour.node].degree;
    ++nodes_[neighbour.node].changes;
  }
  live_entries_ -= length(column);
  nodes_[node].is_active = false;
}

int ActiveSubmatrix::entry_at(int i, int j) {
  if (nodes_[j].used < nodes_[i].used) std::swap(i, j);
  if (nodes_[i].used > short_column) {
    hash(i);
    hash(j);
  }
  if (nodes_[i].is_hashed && nodes_[j].is_hashed) {
    if (2 * occupied_ >= table_.size()) rebuild_table();
    Slot& slot = find(i, j);
    if (slot.entry >= 0) return slot.entry;
    ++occupied_;
    slot = {std::min(i, j), std::max(i, j), new_entry(i, j)};
    return slot.entry;
  }
  for (const Link& link : std::span(links_).subspan(nodes_[i].start, nodes_[i].used)) {
    if (link.node == j) return link.entry;
  }
  return new_entry(i, j);
}

int ActiveSubmatrix::new_entry(int i, int j) {
  link(i, j, length(values_));
  link(j, i, length(values_));
  values_.push_back(0);
  return length(values_) - 1;
}

void ActiveSubmatrix::hash(int node) {
  Node& own = nodes_[node];
  if (own.is_hashed) return;
  if (2 * (occupied_ + own.used) >= table_.size()) rebuild_table(own.used);
  own.is_hashed = true;
  hashed_.push_back(node);
  enter_in_table(node);
}

void ActiveSubmatrix::enter_in_table(int node) {
  for (const Link& link : std::span(links_).subspan(nodes_[node].start, nodes_[node].used)) {
    if (!nodes_[link.node].is_hashed || !is_active(link.node)) continue;
    Slot& slot = find(node, link.node);
    if (slot.entry < 0) ++occupied_;
    slot = {std::min(node, link.node), std::max(node, link.node), link.entry};
  }
}

void ActiveSubmatrix::add(int i, int j, Real change) {
  Real& value = values_[entry_at(i, j)];
  const int was_present = value != 0 ? 1 : 0;
  value += change;
  if (std::abs(value) <= cancelled * std::abs(change)) value = 0;
  const int gain = (value != 0 ? 1 : 0) - was_present;
  live_entries_ += gain;
  for (const int end : {i, j}) {
    Node& node = nodes_[end];
    node.degree += gain;
    node.changes += was_present;
    node.largest = std::max(node.largest, std::abs(value));
  }
}

void ActiveSubmatrix::link(int node, int other, int entry) {
  Node& own = nodes_[node];
  const bool is_full = own.used == own.capacity;
  if (is_full) {
    const auto list = std::span(links_).subspan(own.start, own.used);
    const auto end = std::remove_if(list.begin(), list.end(), [&](const Link& link) { return !is_active(link.node); });
    own.used = static_cast<int>(end - list.begin());
  }
  if (is_full && own.used >= own.capacity - own.capacity / 8) {
    if (links_.size() > std::numeric_limits<int>::max() / 3) throw std::bad_alloc();
    const int moved_to = length(links_);
    own.capacity = 2 * own.used + 4;
    links_.resize(links_.size() + own.capacity);
    std::copy_n(links_.begin() + own.start, own.used, links_.begin() + moved_to);
    own.start = moved_to;
  }
  links_[own.start + own.used++] = {other, entry};
}

ActiveSubmatrix::Slot& ActiveSubmatrix::find(int i, int j) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  const int low = std::min(i, j);
  const int high = std::max(i, j);
  const std::uint64_t key = (static_cast<std::uint64_t>(low) << 32U) | static_cast<std::uint64_t>(high);
  for (std::size_t place = (key * golden_ratio) >> shift_;; place = (place + 1) & (table_.size() - 1)) {
    Slot& slot = table_[place];
    if (slot.entry < 0 || (slot.low == low && slot.high == high)) return slot;
  }
}

/// Also forgets the entries of removed nodes, so the table follows the size of what is still active.
void ActiveSubmatrix::rebuild_table(int room) {
  std::erase_if(hashed_, [&](int node) { return !is_active(node); });
  std::size_t links = 2 * static_cast<std::size_t>(room);
  for (const int node : hashed_) links += nodes_[node].used;
  table_.assign(std::bit_ceil(2 * links + 256), Slot{});
  shift_ = 64 - std::countr_zero(table_.size());
  occupied_ = 0;
  for (const int node : hashed_) enter_in_table(node);
}

}  // namespace l1qp::L1QP_PRECISION
