#pragma once

#include <string>
#include <vector>

namespace l1qp {

/// The families of a conflict as boxes, with a line between two that share a variable.
struct Diagram {
  enum class Role { needs, links, allows };
  struct Box {
    std::string name;
    std::string remark;
    Role role;
  };

  std::vector<Box> boxes;
  std::vector<std::pair<int, int>> links;
};

}  // namespace l1qp
