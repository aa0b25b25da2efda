#pragma once

#include <l1qp/specfile.hpp>

#include "cli/arguments.hpp"

namespace l1qp::cli {

/// `own`, followed by the flags that choose the problem: its mode and its penalties.
std::vector<Flag> with_penalty_flags(std::vector<Flag> own);
/// `own`, followed by the other flags that set options.
std::vector<Flag> with_option_flags(std::vector<Flag> own);

/// The defaults or the preset, then these specfiles, then the other flags in their order.
Options read_options(const Arguments& arguments, const std::vector<std::string>& specfiles);
/// The same with every --spec, and a warning of any option that the method chosen does not use.
Options options_from(const Arguments& arguments);

/// The options before any specfile or flag changes them.
Options preset_of(const Arguments& arguments);

}  // namespace l1qp::cli
