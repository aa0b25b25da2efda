#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// The part of a symmetric matrix that is not yet eliminated.
///
/// An entry off the diagonal is stored once, and listed under both its nodes. It is found in the shorter list or, if
/// both are long, through a hash table. So a dense row does not slow the updates of its neighbours.
class ActiveSubmatrix {
 public:
  struct Neighbour {
    int node;
    Real value;
  };

  explicit ActiveSubmatrix(const SparseMatrix& lower);

  [[nodiscard]] int size() const { return length(nodes_); }
  [[nodiscard]] bool is_active(int node) const { return nodes_[node].is_active; }
  [[nodiscard]] int degree(int node) const { return nodes_[node].degree; }
  [[nodiscard]] Real& diagonal(int node) { return nodes_[node].diagonal; }
  /// Off the diagonal, in one triangle.
  [[nodiscard]] std::int64_t entries() const { return live_entries_; }

  /// Replaces `column` with the node's nonzero entries off the diagonal, and returns the largest in size.
  Real read(int node, std::vector<Neighbour>& column);
  /// A bound on that largest size. It is exact for a short column, and for a long one is renewed only now and then.
  Real largest(int node);

  /// Takes a node out, leaving its entries in `column`.
  void remove(int node, std::vector<Neighbour>& column);
  /// Adds to the entry (i, j), for i != j. An entry that cancels to rounding error becomes zero.
  void add(int i, int j, Real change);

 private:
  struct Node {
    Real diagonal = 0;
    Real largest = 0;
    int start = 0;  // of its list in links_
    int used = 0;
    int capacity = 0;
    int degree = 0;
    int changes = 0;  // since `largest` was exact
    bool is_active = true;
    bool is_hashed = false;  // its entries that join it to other such nodes are in the table
  };
  struct Link {
    int node;
    int entry;
  };
  struct Slot {
    int low = -1;
    int high = -1;
    int entry = -1;
  };

  template <class Visit>
  void scan(int node, Visit visit);
  void link(int node, int other, int entry);
  int entry_at(int i, int j);
  int new_entry(int i, int j);
  void hash(int node);
  Slot& find(int i, int j);
  void enter_in_table(int node);
  void rebuild_table(int room = 0);

  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<Real> values_;
  std::vector<Slot> table_;  // open addressing
  std::vector<int> hashed_;
  std::size_t occupied_ = 0;
  int shift_ = 0;
  std::int64_t live_entries_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
