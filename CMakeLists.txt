cmake_minimum_required(VERSION 3.25)
project(l1qp VERSION 0.1.0 DESCRIPTION "An l1-penalty working-set solver for quadratic programs" LANGUAGES CXX)

option(L1QP_PORTABLE "Run on any processor of this architecture, rather than use this one's vector instructions" OFF)
option(L1QP_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(L1QP_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(L1QP_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_EXTENSIONS OFF)
include(cmake/Dependencies.cmake)
include(cmake/Component.cmake)

add_subdirectory(src/model)
add_subdirectory(preprocess)
add_subdirectory(precond)
add_subdirectory(src/penalty)
add_subdirectory(src/interior)
add_subdirectory(src/two_phase)
add_subdirectory(src/solver)
add_subdirectory(src/io)
add_subdirectory(specfile)
add_subdirectory(src/analysis)

add_library(l1qp INTERFACE)
add_library(l1qp::l1qp ALIAS l1qp)
target_link_libraries(l1qp INTERFACE l1qp_solver l1qp_analysis l1qp_io l1qp_specfile)

add_subdirectory(src/cli)

if(L1QP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
