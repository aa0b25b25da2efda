#pragma once

#include <atomic>
#include <optional>
#include <string>

#include <l1qp/l1qp.h>
#include <l1qp/l1qp.hpp>

namespace l1qp::c {

struct BadCall : std::logic_error {
  using std::logic_error::logic_error;
};

template <class Pointer>
Pointer required(Pointer pointer, const char* name) {
  if (pointer == nullptr) throw BadCall(std::string(name) + " is null");
  return pointer;
}

/// Null gives an empty vector.
inline Eigen::Map<const Vector> vector_at(const double* values, int size) {
  return {values, values == nullptr ? 0 : size};
}

inline void copy_out(const Vector& values, double* out) {
  if (out != nullptr) std::ranges::copy(values, out);
}

}  // namespace l1qp::c

struct l1qp_solver {
  /// These two throw BadCall if there is none yet.
  l1qp::Solver& engine();
  [[nodiscard]] const l1qp::Result& outcome() const;

  const l1qp::Problem& problem() { return engine().problem(); }
  void forget_sensitivity() {
    sensitivity.reset();
    gradient.reset();
  }
  void replace(l1qp::Problem problem);
  void set(l1qp::Options changed);
  l1qp::WarningHandler warning_handler();

  std::optional<l1qp::Solver> solver;
  l1qp::Options options;              // with the files, which the solver's own lack
  std::optional<l1qp::Result> start;  // for a solve with files
  std::optional<l1qp::Result> result;
  bool is_warm = false;                      // the next solve starts from that result
  std::pair<std::string, std::string> logs;  // the print and summary files of the last solve
  std::string unused;  // a warning for each solve, since the method may be the last option to be set
  l1qp::Options preset;
  std::optional<l1qp::KeywordWatch> watch;       // since the options were last set
  std::optional<l1qp::Sensitivity> sensitivity;  // these two last until the problem or the options change
  std::optional<l1qp::Gradient> gradient;
  l1qp::Direction direction;
  std::string error;
  std::string warnings;
  std::string text;
  std::atomic<bool> is_interrupted = false;
  bool is_busy = false;
};

namespace l1qp::c {

/// Turns the exception that is being handled into a code and a message.
int fail(l1qp_solver& handle) noexcept;

/// The boundary that no exception crosses.
template <class Work>
int guarded(l1qp_solver* handle, Work work) noexcept {
  if (handle == nullptr || handle->is_busy) return L1QP_BAD_CALL;
  int code = L1QP_OK;
  handle->is_busy = true;
  handle->error.clear();
  handle->warnings.clear();
  try {
    work(*handle);
  } catch (...) {
    code = fail(*handle);
  }
  handle->is_busy = false;
  return code;
}

}  // namespace l1qp::c
