#pragma once

#include <algorithm>
#include <functional>
#include <future>
#include <optional>

namespace l1qp {

/// The threads that a limit leaves; without one, one for each processor that the affinity and OMP_NUM_THREADS allow.
int team_size(std::optional<int> limit);

/// Does the work in a thread that nobody joins.
std::future<void> run_detached(std::function<void()> work);
/// Whether such a thread is still at work.
bool has_detached_work();

/// Calls work(task, thread) for each task below `tasks`, in any order, on up to `threads` threads. After an exception
/// no further task begins, and it is thrown again here.
void share_among(int threads, int tasks, const std::function<void(int, int)>& work);

/// The same, at no cost if there is nothing to share.
template <class Work>
void for_each_task(int threads, int tasks, Work work) {
  if (threads > 1 && tasks > 1) return share_among(threads, tasks, std::ref(work));
  for (int task = 0; task < tasks; ++task) work(task, 0);
}

/// Calls work(first, end) on each stretch of `grain` indices below `count`. The stretches do not depend on the number
/// of threads, so neither do the rounding errors.
template <class Work>
void for_each_stretch(int threads, int count, int grain, Work work) {
  for_each_task(threads, (count + grain - 1) / grain,
                [&](int task, int) { work(task * grain, std::min((task + 1) * grain, count)); });
}

}  // namespace l1qp
