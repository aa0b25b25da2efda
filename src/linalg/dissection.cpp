#include "linalg/dissection.hpp"

#ifdef L1QP_HAS_SCOTCH
#include <cstdint>
#include <cstdio>
#include <numeric>

#include <scotch.h>

namespace l1qp::L1QP_PRECISION {
namespace {

struct Graph {
  std::vector<SCOTCH_Num> start{0};
  std::vector<SCOTCH_Num> neighbours;
  std::vector<SCOTCH_Num> order;
};

/// One multilevel search for each separator, and minimum fill in parts of up to 240 nodes. SCOTCH's default searches
/// twice and merges small supernodes, which on a cubic grid takes twice as long and leaves a tenth more fill.
constexpr const char* multilevel =
    "n{sep=/(vert>240)?m{vert=100,low=h{pass=10},asc=b{width=3,bnd=f{bal=0.2},org=f{bal=0.2}}};,"
    "ole=f{cmin=0,cmax=100000,frat=0},ose=s}";

/// A context of its own, with one thread and a fixed seed, makes the order the same each time, and lets several solves
/// order at once. METIS and PORD have no such thing: the one takes over rand() and two signals, the other calls exit().
bool order_by_scotch(Graph& graph) {
  SCOTCH_Context context;
  SCOTCH_Graph plain;
  SCOTCH_Graph bound;
  SCOTCH_Strat strategy;
  SCOTCH_contextInit(&context);
  SCOTCH_graphInit(&plain);
  SCOTCH_graphInit(&bound);
  SCOTCH_stratInit(&strategy);
  bool is_done = SCOTCH_contextRandomClone(&context) == 0 && SCOTCH_contextThreadSpawn(&context, 1, nullptr) == 0;
  if (is_done) SCOTCH_contextRandomSeed(&context, 1);
  is_done = is_done && SCOTCH_stratGraphOrder(&strategy, multilevel) == 0 &&
            SCOTCH_graphBuild(&plain, 0, length(graph.order), graph.start.data(), nullptr, nullptr, nullptr,
                              length(graph.neighbours), graph.neighbours.data(), nullptr) == 0 &&
            SCOTCH_contextBindGraph(&context, &plain, &bound) == 0 &&
            SCOTCH_graphOrder(&bound, &strategy, nullptr, graph.order.data(), nullptr, nullptr, nullptr) == 0;
  SCOTCH_stratExit(&strategy);
  SCOTCH_graphExit(&bound);
  SCOTCH_graphExit(&plain);
  SCOTCH_contextExit(&context);
  return is_done;
}

/// The graph on the nodes that have a position.
Graph graph_of(const SparseMatrix& lower, const std::vector<int>& position, int size) {
  const auto for_each_edge = [&](auto visit) {
    for (int j = 0; j < lower.cols(); ++j) {
      for (Entry entry(lower, j); position[j] >= 0 && entry; ++entry) {
        if (entry.index() == j || position[entry.index()] < 0) continue;
        visit(position[j], position[entry.index()]);
        visit(position[entry.index()], position[j]);
      }
    }
  };
  Graph graph{std::vector<SCOTCH_Num>(size + 2), {}, std::vector<SCOTCH_Num>(size)};
  for_each_edge([&](int from, int /*to*/) { ++graph.start[from + 2]; });
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  graph.neighbours.resize(graph.start.back());
  for_each_edge([&](int from, int to) { graph.neighbours[graph.start[from + 1]++] = to; });
  return graph;
}

}  // namespace

std::optional<std::vector<int>> dissection_order(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr double seconds_per_entry = 1e-5;
  const auto size = static_cast<int>(lower.cols());
  std::vector<int> degree(size);
  for (int j = 0; j < size; ++j) {
    for (Entry entry(lower, j); entry; ++entry) ++degree[entry.row()];
    degree[j] += static_cast<int>(lower.innerVector(j).nonZeros());
  }
  // AMD's rule for a dense row. Such a row is in every separator, and only hides the others.
  const double most_degree = 10 * std::sqrt(size);
  std::vector<int> sparse;
  std::vector<int> position(size, -1);
  for (int j = 0; j < size; ++j) {
    if (degree[j] > most_degree) continue;
    position[j] = length(sparse);
    sparse.push_back(j);
  }
  const auto graph = std::make_shared<Graph>(graph_of(lower, position, length(sparse)));
  if (graph->neighbours.empty()) return std::nullopt;
  deadline.run_uninterruptible(seconds_per_entry * static_cast<double>(lower.nonZeros()), [graph] {
    if (!order_by_scotch(*graph)) graph->order.clear();
  });
  if (graph->order.empty()) return std::nullopt;

  std::vector<int> order;
  for (const SCOTCH_Num node : graph->order) order.push_back(sparse[node]);
  for (int j = 0; j < size; ++j) {
    if (position[j] < 0) order.push_back(j);
  }
  return order;
}

}  // namespace l1qp::L1QP_PRECISION

#else

namespace l1qp::L1QP_PRECISION {

std::optional<std::vector<int>> dissection_order(const SparseMatrix& /*lower*/, const Deadline& /*deadline*/) {
  return std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION

#endif
