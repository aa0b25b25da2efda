#pragma once

#include <optional>

#include <dmumps_c.h>

namespace l1qp {

/// The way to a MUMPS that runs on several processes.
class Ranks {
 public:
  virtual ~Ranks() = default;

  [[nodiscard]] virtual int count() const = 0;
  /// Has every rank do the instance's job.
  virtual void call_mumps(DMUMPS_STRUC_C& instance) = 0;
};

namespace mumps {

enum Job { begin = -1, end = -2, analyse = 1, factorize = 2, solve = 3 };

/// In place of one of MUMPS's own error codes.
inline constexpr int unusable_after_fork = -1000;

/// Sets what `begin` reads: a symmetric matrix, on all the processes, the first of which works too.
inline void describe(DMUMPS_STRUC_C& instance) {
  constexpr int all_processes = -987654;
  instance.sym = 2;
  instance.par = 1;
  instance.comm_fortran = all_processes;
}

/// A handle on the library with this name; null unless it is a MUMPS of the version that l1qp was built for.
void* load(const char* name);
/// Whether the sequential library is installed, and usable in this process. The first call loads it.
bool is_installed();
/// Whether the BLAS beneath it is a tuned one. With the reference BLAS, MUMPS is many times slower.
bool has_tuned_blas(const Ranks* ranks);

/// Does the instance's job: on the ranks, if there are any. MUMPS has global state, so calls take turns.
void call(DMUMPS_STRUC_C& instance, Ranks* ranks, std::optional<int> threads);

}  // namespace mumps
}  // namespace l1qp
