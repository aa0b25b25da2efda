#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <l1qp/io.hpp>
#include <l1qp/options.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// A keyword of docs/options.md and its value, as text. An empty value switches a logical on.
struct Setting {
  std::string keyword;
  std::string value;
};

/// Applies the settings that a specfile holds for l1qp, in any of its dialects; one of a two-phase method also chooses
/// that method. An unknown keyword, and one that can have no effect, give a
/// warning. Throws InputError, with the line and the allowed values, and then changes nothing.
void read_specfile(const std::filesystem::path& file, Options& options, const WarningHandler& on_warning = {});

/// The same for settings from elsewhere, where an unknown keyword is an error. Case does not matter in a keyword, and
/// `-`, `_` and a blank are alike.
void apply(const std::vector<Setting>& settings, Options& options, const WarningHandler& on_warning = {});

/// The same as `read_specfile`, for text in memory. `name` starts each message.
void parse_specfile(std::string text, const std::string& name, Options& options, const WarningHandler& on_warning = {});

/// A keyword's value, as a specfile would have it. Throws InputError on an unknown keyword, or one without effect.
std::string option_value(const Options& options, std::string_view keyword);

/// A commented specfile that reads back to these options.
std::string to_specfile(const Options& options);
/// The same, with only what differs from `base`.
std::string to_specfile(const Options& options, const Options& base);

/// Every keyword with its default, its meaning and its values, as Markdown tables.
std::string keyword_reference();

/// The keywords that are not at their defaults, but that the method chosen does not use.
std::vector<std::string> unused_keywords(const Options& options);
/// A sentence that names them; empty if there are none.
std::string unused_warning(const Options& options);

/// Finds the keywords that were set, and that the method has, but that solves never came to need.
class KeywordWatch {
 public:
  /// It watches those that differ from `base`.
  explicit KeywordWatch(const Options& options, const Options& base = {});

  /// Takes note of what a solve with those options consulted. After one that was cut short, none counts as idle.
  void note(const Summary& result);
  /// The keywords that no solve so far has consulted.
  [[nodiscard]] std::vector<std::string> idle() const;
  /// Sentences that name them and say what would make them count, and one if the last problem was far from the sizes
  /// that the options were tuned on.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// Whether no solve could give a warning.
  [[nodiscard]] bool is_empty() const { return idle_.empty() && !least_size_ && !most_size_; }

 private:
  struct Watched {
    std::string keyword;
    std::size_t place;
    std::string_view condition;
  };

  std::vector<Watched> idle_;
  std::optional<int> least_size_;
  std::optional<int> most_size_;
  std::int64_t size_ = 0;
};

}  // namespace l1qp
