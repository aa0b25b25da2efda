// The only file that knows of OpenMP. A build without it, such as the wheel's, starts its threads anew for each loop.

#include "support/parallel.hpp"

#include <atomic>
#include <cstdlib>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "support/os.hpp"

namespace l1qp {
namespace {

std::atomic<int> detached_threads = 0;
[[maybe_unused]] const long first_process = os::process_id();

/// OMP_NUM_THREADS is how users limit every numerical library at once, so it counts without OpenMP too.
int cores() {
#ifdef _OPENMP
  return std::min(omp_get_max_threads(), omp_get_num_procs());
#else
  const char* const asked = std::getenv("OMP_NUM_THREADS");  // NOLINT(concurrency-mt-unsafe)
  const long limit = asked != nullptr ? std::strtol(asked, nullptr, 10) : 0;
  const int available = os::available_processors();
  return limit > 0 && limit < available ? static_cast<int>(limit) : available;
#endif
}

template <class Work>
void on_each_thread(int threads, Work work) {
#ifdef _OPENMP
  // A forked child would wait for ever for the threads of its parent's team.
  if (os::process_id() == first_process) {
#pragma omp parallel num_threads(threads)
    work(omp_get_thread_num());
    return;
  }
#endif
  std::vector<std::thread> helpers;
  try {
    for (int thread = 1; thread < threads; ++thread) helpers.emplace_back(work, thread);
  } catch (const std::system_error&) {
    // Those that did start share all the tasks.
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
}

}  // namespace

int team_size(std::optional<int> limit) { return limit ? *limit : cores(); }

std::future<void> run_detached(std::function<void()> work) {
  std::packaged_task<void()> task(std::move(work));
  std::future<void> done = task.get_future();
  std::thread thread([own = std::move(task)]() mutable {
    own();
    own = {};  // what the work holds may have more to do as it ends
    --detached_threads;
  });
  ++detached_threads;
  thread.detach();
  return done;
}

bool has_detached_work() { return detached_threads > 0; }

void share_among(int threads, int tasks, const std::function<void(int, int)>& work) {
  std::atomic<int> next = 0;
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
  on_each_thread(std::min(threads, tasks), [&](int thread) {
    try {
      for (int task = next++; task < tasks && !has_failed; task = next++) work(task, thread);
    } catch (...) {
      if (!has_failed.exchange(true)) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace l1qp
