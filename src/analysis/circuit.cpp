#include "analysis/circuit.hpp"

#include "engines/engines.hpp"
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

/// The members, equilibrated and about the point that misses them least. One more variable has the misses as its
/// entries, so that the multipliers solve this model for as long as they are a certificate with the same gap.
class NormalizedProof {
 public:
  NormalizedProof(const Model& whole, const SparseMatrix& rows, const Proof& proof)
      : whole_(whole), members_(proof.conflict.members) {
    const Vector& unit = whole.units().balance;
    const auto unit_of = [&](int k) { return unit[term_of(members_[k], whole.n())]; };
    Real largest_miss = 0;
    for (int k = 0; k < length(members_); ++k)
      largest_miss = std::max(largest_miss, std::abs(proof.misses[k]) / unit_of(k));
    std::vector<int> column(whole.n(), -1);
    int n = 1;
    const auto column_of = [&](int j) { return column[j] < 0 ? column[j] = n++ : column[j]; };
    std::vector<Triplet> entries;
    int m = 0;
    for (int k = 0; k < length(members_); ++k) {
      const Constraint& one = members_[k];
      if (one.kind == Constraint::Kind::bound && proof.misses[k] == 0) {
        places_.push_back({one.kind, column_of(one.index), one.side});
        continue;
      }
      places_.push_back({Constraint::Kind::row, m, one.side});
      if (one.kind == Constraint::Kind::bound) {
        entries.emplace_back(m, column_of(one.index), 1);
      } else {
        for (Entry entry(rows, one.index); entry; ++entry)
          entries.emplace_back(m, column_of(entry.index()), entry.value() * unit[entry.index()] / unit_of(k));
      }
      if (proof.misses[k] != 0) entries.emplace_back(m, 0, proof.misses[k] / unit_of(k) / largest_miss);
      ++m;
    }
    Problem part;
    part.g.setZero(n);
    part.A.resize(m, n);
    part.A.setFromTriplets(entries.begin(), entries.end());
    for (const Constraint& place : places_) set_limit(part, place, 0);
    model = make_model(part, Mode::qp, {});
    solution = {Vector::Zero(n), Vector::Zero(n + m), std::vector(n + m, State::between)};
    for (int k = 0; k < length(members_); ++k) {
      solution.u[term_of(places_[k], n)] = proof.conflict.multipliers[k] * unit_of(k);
      solution.states[term_of(places_[k], n)] = state_on(places_[k].side, false);
    }
    solution.u /= max_abs(solution.u);
    model.g = model.combination(solution.u);
  }

  /// By the terms of the whole.
  [[nodiscard]] Vector certificate(const Iterate& vertex) const {
    Vector u = Vector::Zero(whole_.terms());
    for (int k = 0; k < length(members_); ++k) {
      const int term = term_of(members_[k], whole_.n());
      u[term] = vertex.u[term_of(places_[k], model.n())] / whole_.units().balance[term];
    }
    return u;
  }

  Model model;
  Iterate solution;

 private:
  const Model& whole_;
  const Constraints& members_;
  Constraints places_;
};

}  // namespace

std::optional<Proof> proof_without_free_variables(const Model& model, const Result& result) {
  constexpr Real least_kept_gap = 0.5;
  const int n = model.n();
  const Vector given = stack(result.certificate->z, result.certificate->y);
  Vector u = given;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model.A, j); is_free(model, j) && entry; ++entry) u[n + entry.index()] = 0;
  }
  if (u == given) return std::nullopt;
  const Vector left = model.combination(given - u);
  u.head(n) += left;
  u = (u.array().abs() > noise::direction * stack(left.cwiseAbs(), Vector::Zero(model.m())).array()).select(u, 0);
  for (int j = 0; j < n; ++j) u[j] = is_free(model, j) ? 0 : u[j];
  const Farkas farkas = weigh_certificate(model, model.weight, u, Accuracy());
  if (!farkas.holds(Accuracy()) || !(farkas.gap >= least_kept_gap * gap_of(model.limit, given))) return std::nullopt;

  Result changed = result;
  changed.certificate->z = u.head(n);
  changed.certificate->y = u.tail(model.m());
  Proof proof = proof_of(changed, model.limit);
  for (int k = 0; k < length(proof.misses); ++k) {
    const Constraint& one = proof.conflict.members[k];
    if (one.kind == Constraint::Kind::bound && u[one.index] != given[one.index])
      proof.misses[k] = model.limit[one.side][one.index] - result.x[one.index];
  }
  return proof;
}

std::optional<Conflict> find_circuit(const Model& model, const SparseMatrix& rows, const Proof& proof,
                                     const Options& options) {
  if (std::ranges::count(proof.misses, 0) == length(proof.misses)) return std::nullopt;
  const NormalizedProof normalized(model, rows, proof);
  Monitor monitor(options);
  const Outcome vertex = cross_over(normalized.model, normalized.solution, options, monitor);
  if (vertex.end != End::solved) return std::nullopt;
  const Vector u = without_noise(model, rows, normalized.certificate(vertex.iterate));
  if (!weigh_certificate(model, model.weight, u, Accuracy()).holds(Accuracy())) return std::nullopt;
  Conflict conflict = conflict_of(u, model.n());
  conflict.is_irreducible = true;
  return conflict;
}

}  // namespace l1qp
