// The first rank runs the command. The others take part only in MUMPS's jobs, each of which it announces to them.

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <thread>

#include <mpi.h>

#include "cli/ranks.hpp"
#include "linalg/mumps_library.hpp"

namespace l1qp::cli {
namespace {

struct Order {
  std::uintptr_t instance = 0;  // 0 ends the service
  int job = 0;
  std::array<int, std::extent_v<decltype(DMUMPS_STRUC_C::icntl)>> controls{};
};

/// A blocking broadcast would keep a core busy all the while that the first rank works alone.
void broadcast(Order& order) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&order, sizeof order, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
  for (int is_done = 0; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE), is_done == 0;) {
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

void serve() {
  // A signal is for the first rank to answer, with its best point.
  std::signal(SIGINT, SIG_IGN);
  std::map<std::uintptr_t, DMUMPS_STRUC_C> instances;
  for (Order order; broadcast(order), order.instance != 0;) {
    DMUMPS_STRUC_C& instance = instances[order.instance];
    if (order.job == mumps::begin) mumps::describe(instance);
    std::ranges::copy(order.controls, instance.icntl);
    instance.job = order.job;
    dmumps_c(&instance);
    if (order.job == mumps::end) instances.erase(order.instance);
  }
}

class MpiRanks final : public Ranks {
 public:
  MpiRanks() = default;
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override {
    if (!has_joined_) return;
    Order last;
    if (rank_ == 0) broadcast(last);
    MPI_Finalize();
  }

  /// Returns this process's rank. Starting MPI is slow, so a process on its own puts that off until MUMPS needs it.
  int join() {
    if (has_joined_) return rank_;
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
    has_joined_ = true;
    return rank_;
  }

  [[nodiscard]] int count() const override { return count_; }

  void call_mumps(DMUMPS_STRUC_C& instance) override {
    join();
    Order order{.instance = reinterpret_cast<std::uintptr_t>(&instance), .job = instance.job};
    std::ranges::copy(instance.icntl, order.controls.begin());
    broadcast(order);
    dmumps_c(&instance);
  }

 private:
  bool has_joined_ = false;
  int rank_ = 0;
  int count_ = 1;
};

MpiRanks& world() {
  static MpiRanks all;
  return all;
}

}  // namespace

void join_ranks() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  const bool is_launched = is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMIX_RANK") || is_set("PMI_RANK");
  if (!is_launched || world().join() == 0) return;
  serve();
  std::exit(0);
}

Ranks* ranks() { return &world(); }

}  // namespace l1qp::cli
