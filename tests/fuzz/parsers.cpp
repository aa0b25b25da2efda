// A libFuzzer target for each kind of file; PARSER names the one that this program is for. Refusing the bytes is
// fine. Any other exception, and whatever was accepted but cannot be used, is a fault.

#include <cstdlib>

#include <sys/mman.h>
#include <unistd.h>

#include <l1qp/l1qp.hpp>

namespace {

using namespace l1qp;

/// A file in memory, since the readers take paths.
class MemoryFile {
 public:
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }
  void fill(std::string_view bytes) const {
    const bool is_written = ftruncate(descriptor_, 0) == 0 && pwrite(descriptor_, bytes.data(), bytes.size(), 0) >= 0;
    if (!is_written) std::abort();
  }

 private:
  int descriptor_ = memfd_create("fuzz", 0);
};

const Problem& production_plan() {
  static const Problem problem = read(L1QP_SOURCE_DIR "/examples/production-plan.mps");
  return problem;
}

template <class Read>
auto unless_refused(Read work) -> std::optional<decltype(work())> {
  try {
    return work();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

[[maybe_unused]] void problems(const MemoryFile& file) {
  const auto problem = unless_refused([&] { return read(file.path(), {.relax_integers = true, .on_warning = {}}); });
  if (problem) validate(*problem);
}

[[maybe_unused]] void specfiles(const MemoryFile& file) {
  Options options;
  if (!unless_refused([&] { return read_specfile(file.path(), options), true; })) return;
  const std::string text = to_specfile(options, Options());
  file.fill(text);
  Options again;
  read_specfile(file.path(), again);
  if (to_specfile(again, Options()) != text) std::abort();
}

[[maybe_unused]] void weights(const MemoryFile& file) {
  Problem problem = production_plan();
  if (unless_refused([&] { return read_weights(file.path(), problem), true; })) validate(problem);
}

[[maybe_unused]] void bases(const MemoryFile& file) {
  for (const BasisFormat format : {BasisFormat::map, BasisFormat::punch, BasisFormat::dump}) {
    const auto start = unless_refused([&] { return read_basis(file.path(), production_plan(), format); });
    if (start) Solver(production_plan()).warm_start(*start);
  }
}

[[maybe_unused]] void results(const MemoryFile& file) {
  const auto result = unless_refused([&] { return read_result(file.path(), production_plan()); });
  if (result) unless_refused([&] { return verify(production_plan(), *result); });
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  static const MemoryFile file;
  file.fill({bytes, size});
  PARSER(file);
  return 0;
}
