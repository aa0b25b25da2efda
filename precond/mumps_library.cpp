#include "precond/mumps_library.hpp"

#include <mutex>

#include <dlfcn.h>

namespace l1qp::mumps {
namespace {

/// Loading MUMPS and its BLAS takes longer than most solves, so it is not linked.
void* library() {
  static void* const handle = dlopen(L1QP_MUMPS_LIBRARY, RTLD_NOW | RTLD_LOCAL);
  return handle;
}

/// A command with ranks is linked to the parallel MUMPS.
void* in_use(const Ranks* ranks) { return ranks != nullptr ? RTLD_DEFAULT : library(); }

template <class Function>
Function* find(void* where, const char* name) {
  return reinterpret_cast<Function*>(dlsym(where, name));
}

}  // namespace

bool is_installed() { return library() != nullptr; }

bool has_tuned_blas(const Ranks* ranks) {
  const auto has = [&](const char* name) { return dlsym(in_use(ranks), name) != nullptr; };
  return has("openblas_get_config") || has("MKL_Get_Version") || has("bli_info_get_version_str");
}

void call(DMUMPS_STRUC_C& instance, Ranks* ranks, std::optional<int> threads) {
  static std::mutex turn;
  const std::lock_guard lock(turn);
  void* const where = in_use(ranks);
  auto* const get_threads = find<int()>(where, "openblas_get_num_threads");
  auto* const set_threads = find<void(int)>(where, "openblas_set_num_threads");
  const int before = threads && get_threads != nullptr && set_threads != nullptr ? get_threads() : 0;
  if (before > 0) set_threads(*threads);
  if (ranks != nullptr) {
    ranks->call_mumps(instance);
  } else {
    find<void(DMUMPS_STRUC_C*)>(where, "dmumps_c")(&instance);
  }
  if (before > 0) set_threads(before);
}

}  // namespace l1qp::mumps
