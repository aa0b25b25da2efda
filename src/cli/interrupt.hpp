#pragma once

#include <atomic>

namespace l1qp::cli {

/// From now on the first SIGINT or SIGTERM only sets the returned flag. A second one ends the program.
const std::atomic<bool>* catch_interrupts();

}  // namespace l1qp::cli
