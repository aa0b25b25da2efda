# What a user of the public headers needs.
add_library(l1qp_headers INTERFACE)
target_include_directories(l1qp_headers INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(l1qp_headers INTERFACE cxx_std_20)
target_link_libraries(l1qp_headers INTERFACE Eigen3::Eigen)
# types.hpp gives the reason.
target_compile_definitions(l1qp_headers INTERFACE EIGEN_MAX_ALIGN_BYTES=64)

# How the project's own code is compiled.
add_library(l1qp_flags INTERFACE)
target_include_directories(l1qp_flags INTERFACE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src")
if(MSVC)
  target_compile_options(l1qp_flags INTERFACE /bigobj /permissive- /utf-8)
else()
  target_compile_options(l1qp_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno -fno-trapping-math
                                              $<$<BOOL:${L1QP_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
if(UNIX AND NOT APPLE)
  target_compile_options(l1qp_flags INTERFACE -fPIC -fno-semantic-interposition)
  if(L1QP_STANDALONE)
    target_link_options(l1qp_flags INTERFACE -static-libstdc++ -static-libgcc "LINKER:--exclude-libs,ALL")
  endif()
elseif(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC does not align the stack for AVX on Windows.
  target_compile_options(l1qp_flags INTERFACE -Wa,-mbig-obj -Wa,-muse-unaligned-vector-move)
endif()
if(NOT L1QP_PORTABLE AND NOT MSVC AND NOT CMAKE_CROSSCOMPILING)
  target_compile_options(l1qp_flags INTERFACE -march=native)
  # GCC 12 warns of the deliberately undefined vectors in its own AVX-512 header.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(l1qp_flags INTERFACE -Wno-maybe-uninitialized -Wno-uninitialized)
  endif()
endif()
if(L1QP_SANITIZE)
  # Single precision is the same source again, and instrumenting it would add a third to the build.
  set(is_instrumented "$<NOT:$<STREQUAL:$<TARGET_PROPERTY:NAME>,l1qp_single>>")
  target_compile_options(l1qp_flags INTERFACE "$<${is_instrumented}:-fsanitize=address$<COMMA>undefined>" -fno-sanitize-recover=all)
  target_compile_definitions(l1qp_flags INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(l1qp_flags INTERFACE -fsanitize=address,undefined)
endif()

# Parsing and instantiating Eigen is most of the cost of a file, so each target is compiled as one. Where that is turned
# off, to make small changes quick, they share a precompiled header instead.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/precompiled.cpp" CONTENT "")
add_library(l1qp_precompiled OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/precompiled.cpp")
target_link_libraries(l1qp_precompiled PRIVATE l1qp_headers l1qp_flags)
target_precompile_headers(l1qp_precompiled PRIVATE <Eigen/Core> <Eigen/SparseCore> <chrono> <filesystem> <optional>)

function(l1qp_configure target)
  target_link_libraries(${target} PUBLIC l1qp_headers PRIVATE l1qp_flags)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} REUSE_FROM l1qp_precompiled)
  endif()
endfunction()

# The library's parts: the numerical code in each precision, the file formats, all else, and the C interface.
set(L1QP_PARTS l1qp_double l1qp_single l1qp_formats l1qp_common l1qp_c)
foreach(part IN LISTS L1QP_PARTS)
  add_library(${part} STATIC)
  l1qp_configure(${part})
  target_link_libraries(${part} PRIVATE l1qp_amd l1qp_fmt l1qp_mumps l1qp_scotch l1qp_threads
                                        nlohmann_json::nlohmann_json Spectra::Spectra l1qp_compression l1qp_fast_float)
endforeach()
target_compile_definitions(l1qp_single PRIVATE L1QP_SINGLE)
target_compile_definitions(l1qp_common PRIVATE L1QP_VERSION="${PROJECT_VERSION}")
target_link_libraries(l1qp_double PRIVATE l1qp_common l1qp_single l1qp_formats)
target_link_libraries(l1qp_single PRIVATE l1qp_double)
target_link_libraries(l1qp_formats PRIVATE l1qp_double)
target_link_libraries(l1qp_common PRIVATE l1qp_double)
target_link_libraries(l1qp_c PRIVATE l1qp_double)

# Only the numerical code in double precision repays the time that -O3 takes, and only the readers that of -O2.
function(l1qp_limit_optimization target level)
  if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O3")
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
  endif()
endfunction()
l1qp_limit_optimization(l1qp_single "-O2;-ftree-vectorize")
l1qp_limit_optimization(l1qp_formats -O2)
l1qp_limit_optimization(l1qp_common -O1)
l1qp_limit_optimization(l1qp_c -O1)

function(l1qp_sources)
  target_sources(l1qp_common PRIVATE ${ARGN})
endfunction()

function(l1qp_numerical_sources)
  target_sources(l1qp_double PRIVATE ${ARGN})
  target_sources(l1qp_single PRIVATE ${ARGN})
endfunction()
