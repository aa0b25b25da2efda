#pragma once

#include "report/families.hpp"

namespace l1qp {

/// For the few families that say most about where a conflict lies.
std::vector<IndexMap> index_maps(const Conflict& conflict, const Problem& problem, const Inequalities& inequalities);

/// Figures whose size does not grow with the model: neighbouring values share a cell where they must.
std::string maps_html(const std::vector<IndexMap>& maps);

}  // namespace l1qp
