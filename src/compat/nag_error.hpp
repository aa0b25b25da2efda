#pragma once

#include <functional>
#include <stdexcept>

#include <nag.h>
#undef e04mfc  // a short name for C programs, and a member of ExitCodes

namespace l1qp::compat {

struct NagFailure : std::runtime_error {
  NagFailure(int failure, const std::string& message) : std::runtime_error(message), code(failure) {}
  int code;
};

/// Does the work, and reports what it throws as the NAG C library would.
void with_nag_error(const char* function, NagError* fail, const std::function<void()>& work);

}  // namespace l1qp::compat
