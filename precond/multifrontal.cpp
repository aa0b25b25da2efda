#include "precond/multifrontal.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void add_outer_product(Front& front, std::span<const int> place, const Real* v, Real factor) {
  for (int j = 0; j < length(place); ++j) {
    Real* const target = front.column(place[j]);
    const Real multiple = factor * v[j];
    for (int i = j; i < length(place); ++i) target[place[i]] += multiple * v[i];
  }
}

/// A large child's nodes mostly lie in long runs in its parent, and a run can be added with vector instructions.
void add_triangle(Front& front, std::span<const int> place, const Real* values, std::vector<int>& run_ends) {
  constexpr int least_mean_run = 8;
  const int size = length(place);
  run_ends.clear();
  for (int i = 1; i <= size && size >= 2 * least_mean_run; ++i) {
    if (i == size || place[i] != place[i - 1] + 1) run_ends.push_back(i);
  }
  const bool by_runs = !run_ends.empty() && length(run_ends) * least_mean_run <= size;
  for (int j = 0, first_run = 0; j < size; values += size - j++) {
    Real* const target = front.column(place[j]);
    if (!by_runs) {
      for (int i = j; i < size; ++i) target[place[i]] += values[i - j];
      continue;
    }
    if (run_ends[first_run] == j) ++first_run;
    for (int run = first_run, i = j; run < length(run_ends); i = run_ends[run++]) {
      Real* __restrict const into = target + place[i];
      const Real* __restrict const from = values + (i - j);
      for (int k = 0, count = run_ends[run] - i; k < count; ++k) into[k] += from[k];
    }
  }
}

}  // namespace

void Multifrontal::eliminate(const SparseMatrix& lower, Pivoting pivoting, PivotTest& test, LdlFactors& factors,
                             const Deadline& deadline) {
  constexpr int fronts_between_polls = 256;
  contributions_.clear();
  stacked_nodes_.clear();
  stacked_values_.clear();
  position_.resize(factors.size());
  for (int index = 0; index < tree_.size(); ++index) {
    if (index % fronts_between_polls == 0) deadline.poll();
    const AssemblyTree::Node node = tree_[index];
    if (node.children == 0 && node.width == 1 && eliminate_leaf(node, lower, pivoting, test, factors)) continue;
    const int delayed = assemble(node, lower);
    const int eliminated = front_.eliminate(pivoting, delayed, test, factors, deadline);
    if (node.width < length(node.nodes)) push_contribution(eliminated, delayed + node.width);
  }
}

/// Most fronts of a KKT matrix are one variable with no children. Such a column needs no front: it goes to the parent
/// as it is. Returns false, having done nothing, if the pivot is not stable.
bool Multifrontal::eliminate_leaf(const AssemblyTree::Node& node, const SparseMatrix& lower, Pivoting pivoting,
                                  PivotTest& test, LdlFactors& factors) {
  const auto value = [&](const AssemblyTree::Placement& entry) { return lower.valuePtr()[entry.source]; };
  const int own = node.nodes.front();
  const auto below = node.entries.subspan(1);
  Real pivot = value(node.entries.front());
  if (pivoting == Pivoting::none) {
    if (correct_pivot(pivot, test.is_variable(own), test.magnitude(own))) factors.count_correction();
  } else {
    const Real allowed = test.max_growth() * std::abs(test.significant(own, pivot, test.magnitude(own)));
    if (allowed == 0 ||
        std::ranges::any_of(below, [&](const auto& entry) { return std::abs(value(entry)) > allowed; })) {
      return false;
    }
  }
  const Real inverse = 1 / pivot;
  if (!below.empty())
    contributions_.push_back({stacked_nodes_.size(), stacked_values_.size(), length(below), 0, -inverse});
  for (const AssemblyTree::Placement& entry : below) {
    const int other = node.nodes[entry.row];
    stacked_nodes_.push_back(other);
    stacked_values_.push_back(value(entry));
    factors.append(other, inverse * value(entry));
    test.magnitude(other) += std::abs(inverse) * value(entry) * value(entry);
  }
  factors.end_column(own);
  factors.set_pivot(own, pivot);
  factors.count_work(10 + static_cast<double>(below.size() * below.size()) / 2);
  return true;
}

/// Returns the number of delayed pivots. They go first, so that each child's nodes keep their order in the parent.
int Multifrontal::assemble(const AssemblyTree::Node& node, const SparseMatrix& lower) {
  nodes_.clear();
  for (const Contribution& child : std::span(contributions_).last(node.children)) {
    const int* const first = stacked_nodes_.data() + child.first_node;
    nodes_.insert(nodes_.end(), first, first + child.delayed);
  }
  const int delayed = length(nodes_);
  nodes_.insert(nodes_.end(), node.nodes.begin(), node.nodes.end());
  front_.reset(nodes_, delayed + node.width);
  for (const auto& [row, column, source] : node.entries) {
    front_.column(delayed + column)[delayed + row] = lower.valuePtr()[source];
  }
  if (node.children > 0) {
    for (int k = 0; k < length(nodes_); ++k) position_[nodes_[k]] = k;
  }
  for (int child = 0; child < node.children; ++child) absorb_last_contribution();
  return delayed;
}

void Multifrontal::absorb_last_contribution() {
  const Contribution child = contributions_.back();
  int* const place = stacked_nodes_.data() + child.first_node;
  for (int k = 0; k < child.size; ++k) place[k] = position_[place[k]];
  const Real* values = stacked_values_.data() + child.first_value;
  if (child.factor != 0) {
    add_outer_product(front_, {place, place + child.size}, values, child.factor);
  } else {
    add_triangle(front_, {place, place + child.size}, values, run_ends_);
  }
  contributions_.pop_back();
  stacked_nodes_.resize(child.first_node);
  stacked_values_.resize(child.first_value);
}

void Multifrontal::push_contribution(int eliminated, int summed) {
  const int size = front_.size();
  contributions_.push_back({.first_node = stacked_nodes_.size(),
                            .first_value = stacked_values_.size(),
                            .size = size - eliminated,
                            .delayed = summed - eliminated,
                            .factor = 0});
  stacked_nodes_.insert(stacked_nodes_.end(), front_.nodes().begin() + eliminated, front_.nodes().end());
  for (int j = eliminated; j < size; ++j) {
    stacked_values_.insert(stacked_values_.end(), front_.column(j) + j, front_.column(j) + size);
  }
}

}  // namespace l1qp::L1QP_PRECISION
