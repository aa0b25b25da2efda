#pragma once

#include <nlohmann/json.hpp>

namespace l1qp {

using Json = nlohmann::ordered_json;

/// Of every JSON file that l1qp writes.
inline constexpr int format_version = 1;

}  // namespace l1qp
