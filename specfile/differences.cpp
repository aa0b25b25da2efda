#include <mutex>

#include "specfile/keywords.hpp"

namespace l1qp::specfile {
namespace {

struct StandingTable {
  Options options;
  std::vector<Keyword> table = keywords(options);
  std::mutex mutex;

  std::vector<std::string> values_of(const Options& given) {
    const std::scoped_lock lock(mutex);
    options = given;
    std::vector<std::string> values;
    values.reserve(table.size());
    for (const Keyword& keyword : table) values.push_back(keyword.value.get ? keyword.value.get() : "");
    options = {};  // the user's callbacks must not be kept
    return values;
  }
};

StandingTable& standing() {
  static StandingTable table;
  return table;
}

}  // namespace

const Options& standing_options() { return standing().options; }

std::vector<const Keyword*> differing_keywords(const Options& options, const Options& base) {
  const std::vector<std::string> values = standing().values_of(options);
  const std::vector<std::string> usual = standing().values_of(base);
  std::vector<const Keyword*> differing;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] != usual[k]) differing.push_back(&standing().table[k]);
  }
  return differing;
}

}  // namespace l1qp::specfile
