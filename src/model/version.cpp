#include <l1qp/types.hpp>

std::string_view l1qp::version() { return L1QP_VERSION; }
