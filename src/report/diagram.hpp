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

/// Where the members of a family lie along one or two of its indices, such as hours by sites.
struct IndexMap {
  std::string title;
  std::vector<std::string> across;  ///< All the values that the index has in the model.
  std::vector<std::string> down;    ///< Empty if there is one index.
  std::vector<std::pair<int, int>> members;
};

}  // namespace l1qp
