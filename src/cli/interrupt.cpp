#include "cli/interrupt.hpp"

#include "support/os.hpp"

namespace l1qp::cli {
namespace {

std::atomic<bool> is_interrupted = false;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler may touch only lock-free atomics");

}  // namespace

const std::atomic<bool>* catch_interrupts() {
  os::catch_stop_signals([](int) { is_interrupted = true; });
  return &is_interrupted;
}

}  // namespace l1qp::cli
