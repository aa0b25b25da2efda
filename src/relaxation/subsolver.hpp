#pragma once

#include <memory>

#include <l1qp/result.hpp>
#include <l1qp/update.hpp>

namespace l1qp {

/// What a relaxation needs of a Solver. It is given one, since the Solver in turn is what starts a relaxation.
class Subsolver {
 public:
  virtual ~Subsolver() = default;

  virtual void update(Update update) = 0;
  virtual const Result& solve() = 0;
  [[nodiscard]] virtual const Problem& problem() const = 0;
};

using MakeSubsolver = std::unique_ptr<Subsolver> (*)(Problem problem, Options options);

}  // namespace l1qp
