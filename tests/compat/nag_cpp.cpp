// e04nqf through the manual's C++ interface, on a convex problem and on one that is not.

#include <array>
#include <cmath>

#include <nag.h>

namespace {

void multiply(const Integer& /*ncolh*/, const double* x, double* hx, const Integer& /*nstate*/, char* /*cuser*/,
              Integer* /*iuser*/, double* ruser,  // NOLINT(readability-non-const-parameter)
              Charlen /*length*/) {
  hx[0] = x[0];
  hx[1] = ruser[0] * x[1];
}

/// Minimises (x1^2 + curvature x2^2) / 2 - x1 - x2 with x1 + x2 <= 9 in a box. Returns ifail, or -1 on a wrong x.
Integer solve(double curvature) {
  constexpr Integer length = 600;
  std::array<char, 4800> cw{};
  std::array<Integer, length> iw{};
  std::array<double, length> rw{};
  std::array acol{1.0, 1.0};
  const std::array inda{1, 1};
  const std::array loca{1, 2, 3};
  std::array bl{0.0, 0.0, -1e20};
  std::array bu{4.0, 4.0, 9.0};
  std::array c{-1.0, -1.0};
  std::array<double, 3> x{};
  std::array<double, 3> rc{};
  std::array<Integer, 3> hs{};
  const std::array<Integer, 3> helast{};
  double pi = 0;
  double sinf = 0;
  double obj = 0;
  Integer ns = 0;
  Integer ninf = 0;
  Integer ifail = 0;
  e04npf_(cw.data(), length, iw.data(), length, rw.data(), length, ifail, 8);
  e04ntf_("Iterations Limit", 50, cw.data(), iw.data(), rw.data(), ifail, 16, 8);
  ifail = 1;
  e04nqf_("C", multiply, 1, 2, 2, 1, 2, 2, 0, 0.0, "        ", acol.data(), inda.data(), loca.data(), bl.data(),
          bu.data(), c.data(), "        ", helast.data(), hs.data(), x.data(), &pi, rc.data(), ns, ninf, sinf, obj,
          cw.data(), length, iw.data(), length, rw.data(), length, nullptr, nullptr, &curvature, ifail, 1, 8, 8, 8, 8);
  return ifail != 0 || std::abs(x[1] - 1 / curvature) < 1e-9 ? ifail : -1;
}

}  // namespace

int main() {
  Nag_E04_Opt options;
  nag_opt_init(&options);
  options.list = FALSE;
  return solve(2) == 0 && solve(-1) == 11 && options.list != TRUE ? 0 : 1;
}
