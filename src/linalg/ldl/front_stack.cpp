#include "linalg/ldl/front_stack.hpp"

#include "linalg/dense/lower_product.hpp"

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

/// Leaves with this share of their parent's nodes are added many at a time, zeros and all, which is the quicker way.
constexpr double dense_leaf_share = 0.2;
constexpr int least_dense_leaf = 12;
constexpr int leaves_in_a_product = 64;

void add_waiting_leaves(FrontWorkspace& workspace, int& waiting, int threads) {
  if (waiting == 0) return;
  Front& front = workspace.front;
  const auto leaves = workspace.leaves.topLeftCorner(front.size(), std::exchange(waiting, 0));
  int top = 0;
  while (top + 1 < front.size() && leaves.row(top).isZero(0)) ++top;
  const int rest = front.size() - top;
  Eigen::Map<Matrix> square(front.column(0), front.size(), front.size());
  subtract_lower_product(leaves.bottomRows(rest), workspace.leaf_weights.data(), leaves.bottomRows(rest),
                         square.bottomRightCorner(rest, rest), threads);
}

void queue_leaf(FrontWorkspace& workspace, int slot, std::span<const int> place, const Real* v, Real factor) {
  Front& front = workspace.front;
  if (workspace.leaves.rows() < front.size()) {
    workspace.leaves.resize(front.size(), leaves_in_a_product);
    workspace.leaf_weights.resize(leaves_in_a_product);
  }
  auto column = workspace.leaves.col(slot).head(front.size());
  column.setZero();
  workspace.leaf_weights[slot] = -factor;
  for (int k = 0; k < length(place); ++k) {
    column[place[k]] = v[k];
    front.magnitudes()[place[k]] += std::abs(factor * v[k] * v[k]);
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
  if (node.width == 1 && eliminate_leaf(node, context)) return;
  Front& front = context.workspace.front;
  const int delayed = assemble(node, context);
  const int eliminated = front.eliminate(context.pivoting, delayed, context.test, context.factors, context.deadline);
  if (!node.is_root()) push(front, eliminated, delayed + node.width, context.factors.threads());
}

/// Most fronts of a KKT matrix are one pivot, whose children, if any, change only its diagonal entry. Such a column
/// needs no front: it goes to the parent as it is. Returns false, having done nothing, if the pivot is not stable.
bool FrontStack::eliminate_leaf(const AssemblyTree::Node& node, const FrontContext& context) {
  const auto value = [&](const AssemblyTree::Placement& entry) { return context.lower.valuePtr()[entry.source]; };
  const PivotTest& test = context.test;
  LdlPart& factors = context.factors;
  const int own = node.nodes.front();
  const auto below = node.entries.subspan(1);
  Real pivot = value(node.entries.front());
  Real magnitude = test.magnitude(own);
  for (const Contribution& child : std::span(contributions_).last(node.children)) {
    if (child.size > 1) return false;
    const Real* const values = child.owner->values_.data() + child.first_value;
    const Real change = child.factor != 0 ? child.factor * values[0] * values[0] : values[1];
    pivot += change;
    magnitude += child.factor != 0 ? std::abs(change) : values[0];
  }
  if (context.pivoting == Pivoting::none) {
    if (correct_pivot(pivot, test.is_variable(own), magnitude)) factors.count_correction();
  } else {
    const Real allowed = test.max_growth() * std::abs(test.significant(own, pivot, magnitude));
    if (allowed == 0 ||
        std::ranges::any_of(below, [&](const auto& entry) { return std::abs(value(entry)) > allowed; })) {
      return false;
    }
  }
  for (int child = 0; child < node.children; ++child) pop();
  const Real inverse = 1 / pivot;
  if (!below.empty()) contributions_.push_back({this, nodes_.size(), values_.size(), length(below), 0, -inverse});
  nodes_.resize(nodes_.size() + below.size());
  values_.resize(values_.size() + below.size());
  int* const nodes = nodes_.data() + nodes_.size() - below.size();
  Real* const values = values_.data() + values_.size() - below.size();
  for (int k = 0; k < length(below); ++k) {
    nodes[k] = node.nodes[below[k].row];
    values[k] = value(below[k]);
  }
  factors.append({nodes, below.size()}, values, inverse);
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
  int waiting = 0;
  for (int child = 0; child < node.children; ++child)
    absorb_last(context.workspace, waiting, context.factors.threads());
  add_waiting_leaves(context.workspace, waiting, context.factors.threads());
  return delayed;
}

void FrontStack::absorb_last(FrontWorkspace& workspace, int& waiting, int threads) {
  const Contribution child = contributions_.back();
  if (length(workspace.place) < child.size) workspace.place.resize(child.size);
  const std::span place(workspace.place.data(), child.size);
  for (int k = 0; k < child.size; ++k) place[k] = workspace.position[child.nodes()[k]];
  const Real* const values = child.owner->values_.data() + child.first_value;
  if (child.factor != 0 &&
      child.size >= std::max<double>(least_dense_leaf, dense_leaf_share * workspace.front.size())) {
    queue_leaf(workspace, waiting++, place, values, child.factor);
    if (waiting == leaves_in_a_product) add_waiting_leaves(workspace, waiting, threads);
  } else if (child.factor != 0) {
    add_outer_product(workspace.front, place, values, child.factor);
  } else {
    for (int k = 0; k < child.size; ++k) workspace.front.magnitudes()[place[k]] += values[k];
    add_triangle(workspace.front, place, values + child.size, workspace.run_ends, threads);
  }
  pop();
}

void FrontStack::pop() {
  const Contribution child = contributions_.back();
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
