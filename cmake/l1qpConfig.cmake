# Gives the targets l1qp::l1qp for C++, l1qp::core, its solver alone, l1qp::c for C and Fortran, l1qp::cli, the command, and l1qp::compat.
include(CMakeFindDependencyMacro)
get_property(l1qp_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if("CXX" IN_LIST l1qp_languages)
  find_dependency(Eigen3 3.4 NO_MODULE)
endif()
unset(l1qp_languages)
include("${CMAKE_CURRENT_LIST_DIR}/l1qpTargets.cmake")
