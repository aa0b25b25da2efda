#include "linalg/ldl/front_stack.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void add_outer_product(Front& front, std::span<const int> place, const Real* v, Real factor) {
  for (int j = 0; j < length(place); ++j) {
    Real* const target = front.column(place[j]);
    const Real multiple = factor * v[j];
    front.magnitudes()[place[j]] += std::abs(multiple * v[j]);
    for (int i = j; i < length(place); ++i) target[place[i]] += multiple * v[i];
  }
}

/// A large child's nodes mostly lie in long runs in its parent, and a run can be added with vector instructions.
void add_triangle(Front& front, std::span<const int> place, const Real* packed, std::vector<int>& run_ends,
                  int threads) {
  constexpr int least_mean_run = 8;
  const int size = length(place);
  run_ends.clear();
  for (int i = 1; i <= size && size >= 2 * least_mean_run; ++i) {
    if (i == size || place[i] != place[i - 1] + 1) run_ends.push_back(i);
  }
  const bool by_runs = !run_ends.empty() && length(run_ends) * least_mean_run <= size;
  for_each_column(threads, size, size, [&](int j) {
    Real* const target = front.column(place[j]);
    const Real* const values = packed + packed_start(j, size);
    if (!by_runs) {
      for (int i = j; i < size; ++i) target[place[i]] += values[i - j];
      return;
    }
    int i = j;
    for (auto end = std::ranges::upper_bound(run_ends, j); end != run_ends.end(); i = *end++) {
      add_multiple(values + (i - j), 1, *end - i, target + place[i]);
    }
  });
}

}  // namespace

void FrontStack::clear() {
  contributions_.clear();
  nodes_.clear();
  values_.clear();
  taken_ = 0;
}

void FrontStack::take_next_of(FrontStack& branch) { contributions_.push_back(branch.contributions_[branch.taken_++]); }

void FrontStack::eliminate(const AssemblyTree::Node& node, const FrontContext& context) {
  if (node.children == 0 && node.width == 1 && eliminate_leaf(node, context)) return;
  Front& front = context.workspace.front;
  const int delayed = assemble(node, context);
  const int eliminated = front.eliminate(context.pivoting, delayed, context.test, context.factors, context.deadline);
  if (!node.is_root()) push(front, eliminated, delayed + node.width, context.factors.threads());
}

/// Most fronts of a KKT matrix are one variable with no children. Such a column needs no front: it goes to the parent
/// as it is. Returns false, having done nothing, if the pivot is not stable.
bool FrontStack::eliminate_leaf(const AssemblyTree::Node& node, const FrontContext& context) {
  const auto value = [&](const AssemblyTree::Placement& entry) { return context.lower.valuePtr()[entry.source]; };
  const PivotTest& test = context.test;
  LdlPart& factors = context.factors;
  const int own = node.nodes.front();
  const auto below = node.entries.subspan(1);
  Real pivot = value(node.entries.front());
  if (context.pivoting == Pivoting::none) {
    if (correct_pivot(pivot, test.is_variable(own), test.magnitude(own))) factors.count_correction();
  } else {
    const Real allowed = test.max_growth() * std::abs(test.significant(own, pivot, test.magnitude(own)));
    if (allowed == 0 ||
        std::ranges::any_of(below, [&](const auto& entry) { return std::abs(value(entry)) > allowed; })) {
      return false;
    }
  }
  const Real inverse = 1 / pivot;
  if (!below.empty()) contributions_.push_back({this, nodes_.size(), values_.size(), length(below), 0, -inverse});
  for (const AssemblyTree::Placement& entry : below) {
    nodes_.push_back(node.nodes[entry.row]);
    values_.push_back(value(entry));
    factors.append(nodes_.back(), inverse * value(entry));
  }
  factors.end_column(own);
  factors.set_pivot(own, pivot);
  factors.count_work(10 + static_cast<double>(below.size() * below.size()) / 2);
  return true;
}

/// Returns the number of delayed pivots. They go first, so that each child's nodes keep their order in the parent.
int FrontStack::assemble(const AssemblyTree::Node& node, const FrontContext& context) {
  std::vector<int>& nodes = context.workspace.nodes;
  Front& front = context.workspace.front;
  nodes.clear();
  for (const Contribution& child : std::span(contributions_).last(node.children)) {
    nodes.insert(nodes.end(), child.nodes(), child.nodes() + child.delayed);
  }
  const int delayed = length(nodes);
  nodes.insert(nodes.end(), node.nodes.begin(), node.nodes.end());
  front.reset(nodes, delayed + node.width, context.factors.threads());
  for (int k = delayed; k < delayed + node.width; ++k) front.magnitudes()[k] = context.test.magnitude(nodes[k]);
  for (const auto& [row, column, source] : node.entries) {
    front.column(delayed + column)[delayed + row] = context.lower.valuePtr()[source];
  }
  if (node.children > 0) {
    for (int k = 0; k < length(nodes); ++k) context.workspace.position[nodes[k]] = k;
  }
  for (int child = 0; child < node.children; ++child) absorb_last(context.workspace, context.factors.threads());
  return delayed;
}

void FrontStack::absorb_last(FrontWorkspace& workspace, int threads) {
  const Contribution child = contributions_.back();
  if (length(workspace.place) < child.size) workspace.place.resize(child.size);
  const std::span place(workspace.place.data(), child.size);
  for (int k = 0; k < child.size; ++k) place[k] = workspace.position[child.nodes()[k]];
  const Real* const values = child.owner->values_.data() + child.first_value;
  if (child.factor != 0) {
    add_outer_product(workspace.front, place, values, child.factor);
  } else {
    for (int k = 0; k < child.size; ++k) workspace.front.magnitudes()[place[k]] += values[k];
    add_triangle(workspace.front, place, values + child.size, workspace.run_ends, threads);
  }
  contributions_.pop_back();
  if (child.owner != this) return;
  nodes_.resize(child.first_node);
  values_.resize(child.first_value);
}

void FrontStack::push(Front& front, int eliminated, int summed, int threads) {
  const int size = front.size() - eliminated;
  contributions_.push_back({this, nodes_.size(), values_.size(), size, summed - eliminated, 0});
  nodes_.insert(nodes_.end(), front.nodes().begin() + eliminated, front.nodes().end());
  values_.insert(values_.end(), front.magnitudes() + eliminated, front.magnitudes() + front.size());
  append_packed(front.column(eliminated) + eliminated, front.size(), size, size, threads, values_);
}

}  // namespace l1qp::L1QP_PRECISION
