#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "specfile/value.hpp"

namespace l1qp::specfile {

/// The part of a specfile that a keyword belongs in.
enum class Block { qpa, l1qp };

inline constexpr auto block_names = std::to_array<std::string_view>({"QPA", "L1QP"});

struct Keyword {
  enum class Role {
    plain,
    overrules,  ///< Applied after the others that come with it, whatever their order.
    restates,   ///< Other keywords hold its value too, so a specfile that has them leaves it out.
  };

  std::string_view name;
  Value value;
  std::string_view help;  ///< For a keyword without effect, the reason.
  std::vector<std::string_view> synonyms{};
  Role role = Role::plain;
  Block block = Block::l1qp;
  std::vector<Method> methods{};  ///< That use it; empty for all.

  [[nodiscard]] bool is_used_by(Method method) const {
    return methods.empty() || std::ranges::count(methods, method) > 0;
  }
};

/// The one table behind specfiles, --set, `l1qp options` and the reference page. `options` must outlive it.
std::vector<Keyword> keywords(Options& options);

/// The options behind one such table that lasts, since building it takes longer than a small solve. They serve only to
/// name its fields.
const Options& standing_options();
/// Those of its keywords whose values differ between these options.
std::vector<const Keyword*> differing_keywords(const Options& options, const Options& base);

/// Parts of that table.
std::vector<Keyword> elastic_keywords(Options& options, const Values& values);
std::vector<Keyword> two_phase_keywords(Options& options, const Values& values);
std::vector<Keyword> dense_keywords(Options& options, const Values& values);
std::vector<Keyword> sparse_keywords(Options& options, const Values& values);
std::vector<Keyword> output_keywords(Options& options, const Values& values);

}  // namespace l1qp::specfile
