#pragma once

#include <l1qp/tune.hpp>

namespace l1qp {

/// As "keyword=value keyword=value".
std::string settings_text(const Trial& trial);
std::string_view fate_text(Trial::Fate fate);

/// What a search found, a sentence each. `names` are those of the problems.
std::vector<std::string> conclusions(const Tuning& tuning, const Options& given, const std::vector<std::string>& names);

}  // namespace l1qp
