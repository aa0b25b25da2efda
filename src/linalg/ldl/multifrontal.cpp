#include "linalg/ldl/multifrontal.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// About two milliseconds. Below it, waking a thread would not pay.
constexpr double least_shared_work = 3e7;
/// No twig has more than this share of the work, so that the threads finish together.
constexpr double twig_share = 1.0 / 24;
/// The contributions of all twigs wait at once, so each may be only so many times the size of its twig's factors.
constexpr double most_waiting = 4;

struct Subtree {
  int first = 0;
  double work = 0;
  double entries = 0;
};

/// In operations of a dense product, of which assembly and overhead are worth many.
double work_of(const AssemblyTree::Node& node) {
  const double size = length(node.nodes);
  return 500 + size * size * (10 + node.width * (1 - node.width / (1.5 * size)));
}

std::vector<Subtree> subtrees_of(const AssemblyTree& tree) {
  std::vector<Subtree> subtrees(tree.size());
  for (int front = 0; front < tree.size(); ++front) {
    const AssemblyTree::Node node = tree[front];
    Subtree& own = subtrees[front];
    own = {front, work_of(node), static_cast<double>(packed_start(node.width, node.nodes.size()))};
    for (int child = 0; child < node.children; ++child) {
      const Subtree& below = subtrees[own.first - 1];
      own = {below.first, own.work + below.work, own.entries + below.entries};
    }
  }
  return subtrees;
}

}  // namespace

Multifrontal::Multifrontal(AssemblyTree tree) : tree_(std::move(tree)) { cut_branches(); }

void Multifrontal::cut_branches() {
  double total = 0;
  for (int front = 0; front < tree_.size(); ++front) total += work_of(tree_[front]);
  is_costly_ = total >= least_shared_work;
  if (!is_costly_) return;

  const std::vector<Subtree> subtrees = subtrees_of(tree_);
  for (int root = tree_.size() - 1; root >= 0; --root) {
    const AssemblyTree::Node node = tree_[root];
    const double rest = length(node.nodes) - node.width;
    const double waiting = node.children == 0 && node.width == 1 ? rest : rest * rest / 2;
    if (subtrees[root].work > twig_share * total || waiting > most_waiting * subtrees[root].entries) continue;
    twigs_.push_back({.first = subtrees[root].first, .root = root, .branch = 0});
    root = subtrees[root].first;
  }
  std::ranges::reverse(twigs_);

  double gathered = infinity;
  for (Twig& twig : twigs_) {
    if (gathered > twig_share * total / 2) {
      branches_.emplace_back();
      gathered = 0;
    }
    twig.branch = length(branches_) - 1;
    gathered += subtrees[twig.root].work;
  }
}

void Multifrontal::eliminate(const SparseMatrix& lower, Pivoting pivoting, const PivotTest& test, LdlFactors& factors,
                             const Deadline& deadline) {
  const int threads = is_costly_ ? team_size(test.shape().linear_solver.threads) : 1;
  workspaces_.resize(threads);
  factors.branch_out(length(branches_), threads);
  const auto context = [&](LdlPart& part, int thread) {
    workspaces_[thread].position.resize(factors.size());
    return FrontContext{lower, pivoting, test, deadline, part, workspaces_[thread]};
  };

  for_each_task(threads, length(branches_), [&](int branch, int thread) {
    branches_[branch].clear();
    const FrontContext own = context(factors.branch(branch), thread);
    for (auto twig = std::ranges::lower_bound(twigs_, branch, {}, &Twig::branch);
         twig != twigs_.end() && twig->branch == branch; ++twig) {
      eliminate(twig->first, twig->root + 1, branches_[branch], own);
    }
  });
  for (int branch = 0; branch < length(branches_); ++branch) factors.separate(branch, branches_[branch].nodes());

  trunk_.clear();
  const FrontContext own = context(factors.trunk(), 0);
  int next = 0;
  for (const Twig& twig : twigs_) {
    eliminate(std::exchange(next, twig.root + 1), twig.first, trunk_, own);
    if (!tree_[twig.root].is_root()) trunk_.take_next_of(branches_[twig.branch]);
  }
  eliminate(next, tree_.size(), trunk_, own);
}

void Multifrontal::eliminate(int first, int end, FrontStack& stack, const FrontContext& context) const {
  constexpr int fronts_between_polls = 256;
  for (int front = first; front < end; ++front) {
    if (front % fronts_between_polls == 0) context.deadline.poll();
    stack.eliminate(tree_[front], context);
  }
}

}  // namespace l1qp::L1QP_PRECISION
