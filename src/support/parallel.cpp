// The only file that knows of OpenMP. A build without it, such as the wheel's, starts its threads anew for each loop.

#include "support/parallel.hpp"

#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace l1qp {
namespace {

#ifdef _OPENMP
int cores() { return std::min(omp_get_max_threads(), omp_get_num_procs()); }

template <class Work>
void on_each_thread(int threads, Work work) {
#pragma omp parallel num_threads(threads)
  work(omp_get_thread_num());
}
#else
int cores() { return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1); }

template <class Work>
void on_each_thread(int threads, Work work) {
  std::vector<std::thread> helpers;
  try {
    for (int thread = 1; thread < threads; ++thread) helpers.emplace_back(work, thread);
  } catch (const std::system_error&) {
    // Those that did start share all the tasks.
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
}
#endif

}  // namespace

int team_size(std::optional<int> limit) { return limit ? *limit : cores(); }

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
