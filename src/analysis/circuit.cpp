#include "analysis/circuit.hpp"

#include "model/certificate.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

/// Along a chain the multipliers die away, so their size does not tell them from rounding errors. One is real if it is
/// large, or if real ones would not cancel without it.
Vector without_noise(const Model& model, const SparseMatrix& rows, const Vector& u) {
  const int n = model.n();
  const Vector parts = u.cwiseAbs().cwiseProduct(model.units().balance);
  const Real clear = digits(6) * max_abs(parts);
  Vector real = Vector::Zero(model.terms());
  std::vector<int> columns;  // to look at
  const auto confirm = [&](int term) {
    real[term] = u[term];
    if (term < n) return columns.push_back(term);
    for (Entry entry(rows, term - n); entry; ++entry) columns.push_back(entry.index());
  };
  for (int term = 0; term < model.terms(); ++term) {
    if (parts[term] > clear) confirm(term);
  }
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  while (!columns.empty()) {
    const int j = columns.back();
    columns.pop_back();
    const auto for_each_term = [&](auto visit) {
      visit(j, Real(1));
      for (Entry entry(model.A, j); entry; ++entry) visit(n + entry.index(), entry.value());
    };
    Real sum = 0;
    Real size = 0;
    for_each_term([&](int term, Real entry) {
      sum += entry * real[term];
      size += std::abs(entry * real[term]);
    });
    if (std::abs(sum) <= noise::direction * size) continue;
    for_each_term([&](int term, Real entry) {
      if (real[term] == 0 && std::abs(entry * u[term]) > noise::estimate * std::abs(sum)) confirm(term);
    });
  }
  return real;
}

}  // namespace

std::optional<Conflict> find_circuit(const Model& model, const Tightening& tightening,
                                     const Problem& problem, const Constraints& members, const Constraints& violated) {
  const int n = problem.columns();
  const auto [status, margin, shares, kept] = tightening.most(violated, without(members, violated));
  if (status != Status::optimal || !(margin.size < 0)) return std::nullopt;
  Vector u = dense_multipliers(kept, problem);
  for (int k = 0; k < length(shares); ++k)
    u[term_of(margin.tightest[k], n)] += margin.tightest[k].side == Side::lower ? shares[k] : -shares[k];
  for (const Constraint& stranger : without(support(u, n), members)) u[term_of(stranger, n)] = 0;
  u = without_noise(model, tightening.rows(), u);
  if (!weigh_certificate(model, model.weight, u, Accuracy()).holds(Accuracy())) return std::nullopt;
  Conflict conflict = conflict_of(u, n);
  conflict.is_irreducible = true;
  return conflict;
}

}  // namespace l1qp
