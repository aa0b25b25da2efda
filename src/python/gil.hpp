#pragma once

#include <thread>

#include <nanobind/nanobind.h>

namespace l1qp::python {

/// Once the interpreter has begun to end, Python before 3.14 ends a thread that asks for the GIL by unwinding its
/// stack, and C++ answers that by aborting the process. Such a thread sleeps here instead, as Python's own do from 3.14
/// on.
template <class Take>
auto take_gil(Take take) noexcept {
  try {
    return take();
  } catch (...) {
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// Holds the GIL for as long as it lives.
class Locked {
 public:
  Locked() : state_(take_gil([] { return PyGILState_Ensure(); })) {}
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

/// Gives it up for as long as it lives.
class Unlocked {
 public:
  Unlocked() : state_(PyEval_SaveThread()) {}
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() {
    take_gil([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_;
};

}  // namespace l1qp::python
