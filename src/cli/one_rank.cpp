#include "cli/ranks.hpp"

namespace l1qp::cli {

void join_ranks() {}

Ranks* ranks() { return nullptr; }

}  // namespace l1qp::cli
