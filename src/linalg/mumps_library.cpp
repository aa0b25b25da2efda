#include "linalg/mumps_library.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>
#include <thread>
#include <vector>

#include "support/os.hpp"

namespace l1qp::mumps {
namespace {

template <class Function>
Function* find(void* where, const char* name) {
  return reinterpret_cast<Function*>(os::find_symbol(where, name));
}

/// MUMPS has global state, so calls take turns. This is the process whose thread has the turn, or zero. A mutex would
/// leave a forked child waiting for a thread that it does not have.
std::atomic<long> turn_holder = 0;

class Turn {
 public:
  Turn() {
    while (!try_to_take()) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() {
    if (is_held_) turn_holder = 0;
  }
  /// Not in a child that was forked in the middle of a call: MUMPS's state is then for ever half changed.
  [[nodiscard]] bool is_held() const { return is_held_; }

 private:
  bool try_to_take() {
    long holder = 0;
    is_held_ = turn_holder.compare_exchange_strong(holder, os::process_id());
    return is_held_ || holder != os::process_id();
  }

  bool is_held_ = false;
};

/// Loading MUMPS and its BLAS takes longer than most solves, so it is not linked.
void* library() {
  static std::atomic<void*> handle = nullptr;
  static std::atomic<bool> has_tried = false;
  if (has_tried) return handle;
  if (const Turn turn; turn.is_held() && !has_tried) {
    handle = load(L1QP_MUMPS_LIBRARY);
    // A job that a limit left behind must end before the process unloads the libraries beneath it.
    std::atexit([] { const Turn last; });
    has_tried = true;
  }
  return handle;
}

/// A command with ranks is linked to the parallel MUMPS.
void* in_use(const Ranks* ranks) { return ranks != nullptr ? nullptr : library(); }

}  // namespace

/// Another version has another structure, so the trial instance gets room to spare, and is not looked into before the
/// version has been found where the header has it.
void* load(const char* name) {
  void* const handle = os::open_library(name);
  auto* const dmumps = handle != nullptr ? find<void(DMUMPS_STRUC_C*)>(handle, "dmumps_c") : nullptr;
  if (dmumps == nullptr) return nullptr;
  std::vector<DMUMPS_STRUC_C> room(4);
  DMUMPS_STRUC_C& trial = room.front();
  describe(trial);
  trial.job = begin;
  dmumps(&trial);
  if (!std::string_view(trial.version_number, sizeof trial.version_number).starts_with(MUMPS_VERSION)) return nullptr;
  std::fill_n(trial.icntl, 3, -1);
  trial.job = end;
  dmumps(&trial);
  return handle;
}

bool is_installed() { return (turn_holder == 0 || turn_holder == os::process_id()) && library() != nullptr; }

bool has_tuned_blas(const Ranks* ranks) {
  const auto has = [&](const char* name) { return os::find_symbol(in_use(ranks), name) != nullptr; };
  return has("openblas_get_config") || has("MKL_Get_Version") || has("bli_info_get_version_str");
}

void call(DMUMPS_STRUC_C& instance, Ranks* ranks, std::optional<int> threads) {
  void* const where = in_use(ranks);
  const Turn turn;
  if (!turn.is_held()) {
    instance.infog[0] = unusable_after_fork;
    return;
  }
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
