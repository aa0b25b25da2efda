#pragma once

#include <string>

#include "report/report.hpp"

namespace l1qp {

/// Report laid out for a terminal.
std::string plain_text(const Report& report_on);
std::string plain_text(const Table& table);

}  // namespace l1qp
