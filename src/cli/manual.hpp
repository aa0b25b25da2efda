#pragma once

#include <span>
#include <string>

#include "cli/commands.hpp"

namespace l1qp::cli {

/// The manual page in roff, from the same tables as --help.
std::string manual_page(std::span<const Command> listed);

}  // namespace l1qp::cli
