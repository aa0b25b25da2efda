! For programs that take e04nqf and its helpers from a module.
module nag_library
  implicit none
  integer, parameter :: nag_wp = kind(1.0d0)
  external :: e04npf, e04nqf, e04nrf, e04nsf, e04nsh, e04ntf, e04nuf, e04nxf, e04nyf
end module
