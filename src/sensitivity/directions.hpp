#pragma once

#include <l1qp/sensitivity.hpp>

#include "model/model.hpp"

namespace l1qp {

/// A Direction by term, and for the minimisation. Its vectors are whole; its matrices may be empty.
struct TermDirection {
  /// Nothing changes.
  explicit TermDirection(const Model& model);
  /// Throws InputError on a wrong size, or a figure that is not finite.
  TermDirection(const Direction& direction, const Model& model);

  /// The two limits of an equation move together.
  void move_limit(const Sides& limits, int term, Side side, Real rate);

  Vector g;
  SparseMatrix H;
  SparseMatrix A;
  Sides limit;
  Sides weight;
  Sides square;
};

/// `bounds` and `rows` by term, with `absent` for one that is empty. Throws InputError on a wrong size.
Vector by_term(const Vector& bounds, const Vector& rows, const Model& model, Real absent, const char* bounds_name,
               const char* rows_name);

/// The step along the direction that changes the data by about their own size.
Real natural_step(const TermDirection& direction, const Model& model, const Sides& weight, const Sides& square,
                  const Vector& x);

/// The problem after such a step.
Problem stepped(const Problem& problem, const Model& model, const TermDirection& direction, Real step);

/// The user's weights, or square weights, by term.
Sides weights_by_term(const Weights& bounds, const Weights& rows, const Model& model, Real absent);

}  // namespace l1qp
