#pragma once

#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include <l1qp/io.hpp>

namespace l1qp {

/// A fault in a file. The line counts from 1; 0 means none in particular.
struct ParseError : std::runtime_error {
  ParseError(int at, const std::string& cause) : std::runtime_error(cause), line(at) {}
  int line;
};

/// The warnings about one problem file, and the choices that the user has made where one could be read two ways.
class Warnings {
 public:
  struct Warning {
    int line;
    std::string text;
  };

  explicit Warnings(bool relaxes_integers = false, QplibTriangle triangle = QplibTriangle::automatic)
      : relaxes_integers_(relaxes_integers), triangle_(triangle) {}

  [[nodiscard]] QplibTriangle qplib_triangle() const { return triangle_; }

  /// Only the first warning on each subject is kept.
  void warn(std::string_view subject, int line, const std::string& text) {
    if (subjects_.emplace(subject).second) list_.push_back({line, text});
  }

  /// Warns, or throws ParseError, as the user chose.
  void meet_integers(int line, const std::string& mark) {
    if (!relaxes_integers_) {
      throw ParseError(line, mark +
                                 " makes variables integer, and l1qp solves only continuous problems; pass "
                                 "--relax-integers to take them as continuous");
    }
    warn("integers", line, "integer variables are taken as continuous");
  }

  [[nodiscard]] const std::vector<Warning>& list() const { return list_; }

 private:
  bool relaxes_integers_;
  QplibTriangle triangle_;
  std::vector<Warning> list_;
  std::set<std::string> subjects_;
};

[[noreturn]] inline void refuse_feature(int line, std::string_view feature) {
  throw ParseError(line, "l1qp does not solve problems with " + std::string(feature));
}

}  // namespace l1qp
