#pragma once

#include <string>

#include "io/findings.hpp"

namespace l1qp {

/// Findings laid out for a terminal.
std::string plain_text(const Findings& findings);
std::string plain_text(const Table& table);

}  // namespace l1qp
