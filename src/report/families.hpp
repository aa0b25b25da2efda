#pragma once

#include <deque>
#include <map>

#include "report/phrases.hpp"

namespace l1qp {

/// Constraints whose names share a stem, such as demand_*, and which have the same form.
struct Family {
  std::string label;         ///< The stem and a star; the name itself, for one member.
  std::string indices;       ///< What follows the stem, such as "north, south x 1..12".
  std::vector<int> members;  ///< Positions among the constraints that were grouped.
  std::size_t stem = 0;      ///< Its length.
};

/// The rarest come first.
std::vector<Family> families_of(const Inequalities& inequalities, const std::vector<Constraint>& constraints);

/// All before an index in brackets, or else the letters that a name starts with.
std::string_view first_word(std::string_view name);
/// Whether most of the names have indices after their first words, and those words are few enough to be read.
bool has_families(const std::vector<std::string>& names);
/// What commas part within a name's brackets; without those, the words after its stem. It overwrites `indices`.
void split_indices(std::string_view name, std::size_t stem, std::vector<std::string_view>& indices);
/// Numbers in names sort by their values.
bool comes_before(std::string_view a, std::string_view b);

/// One side of all the rows, or all the variables, of a model that are alike.
struct ModelFamily {
  std::string label;
  std::size_t stem;
  std::vector<Constraint> members;  ///< In the user's order.
};

/// Finds the families of a whole model as they are asked for.
class ModelFamilies {
 public:
  /// They must outlive it.
  ModelFamilies(const Problem& problem, const Inequalities& inequalities)
      : problem_(problem), inequalities_(inequalities) {}

  /// It lasts as long as this does.
  const ModelFamily& of(const Constraint& member);

 private:
  const Problem& problem_;
  const Inequalities& inequalities_;
  std::deque<ModelFamily> families_;
  std::vector<int> family_of_;  // by side of a term, or -1
  std::map<std::pair<Constraint::Kind, std::string_view>, std::vector<int>> by_word_;
};

/// "96 demand_*", or a lone member's name. Bounds are called so.
std::string family_text(const Family& family, const std::vector<Constraint>& constraints);

}  // namespace l1qp
