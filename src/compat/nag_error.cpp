#include "compat/nag_error.hpp"

#include <span>

namespace l1qp::compat {

void with_nag_error(const char* function, NagError* fail, const std::function<void()>& work) {
  const auto report = [&](int code, const char* message) {
    if (fail == nullptr || fail->print == Nag_TRUE) std::fprintf(stderr, "%s: %s\n", function, message);
    if (fail == nullptr) std::exit(EXIT_FAILURE);  // NOLINT(concurrency-mt-unsafe)
    fail->code = code;
    std::snprintf(std::span(fail->message).data(), NAG_ERROR_BUF_LEN, "%s", message);
    if (fail->handler != nullptr) fail->handler(message, code, function);
  };
  try {
    work();
    if (fail != nullptr) fail->code = NE_NOERROR;
  } catch (const NagFailure& failure) {
    report(failure.code, failure.what());
  } catch (const std::bad_alloc&) {
    report(NE_ALLOC_FAIL, "out of memory");
  } catch (const std::exception& error) {
    report(NE_BAD_PARAM, error.what());
  }
}

}  // namespace l1qp::compat
