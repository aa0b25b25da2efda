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
target_compile_options(l1qp_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno -fno-trapping-math
                                            -fPIC -fno-semantic-interposition
                                            $<$<BOOL:${L1QP_WARNINGS_AS_ERRORS}>:-Werror>)
if(NOT L1QP_PORTABLE)
  target_compile_options(l1qp_flags INTERFACE -march=native)
endif()
if(L1QP_STANDALONE AND NOT APPLE)
  target_link_options(l1qp_flags INTERFACE -static-libstdc++ -static-libgcc "LINKER:--exclude-libs,ALL")
endif()
if(L1QP_SANITIZE)
  target_compile_options(l1qp_flags INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_definitions(l1qp_flags INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(l1qp_flags INTERFACE -fsanitize=address,undefined)
endif()

# Parsing Eigen is most of the cost of a small file, so every target shares one precompiled header.
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/precompiled.cpp" CONTENT "")
add_library(l1qp_precompiled OBJECT "${PROJECT_BINARY_DIR}/precompiled.cpp")
target_link_libraries(l1qp_precompiled PRIVATE l1qp_headers l1qp_flags)
target_precompile_headers(l1qp_precompiled PRIVATE <Eigen/Core> <Eigen/SparseCore> <chrono> <filesystem> <optional>)

function(l1qp_configure target)
  target_link_libraries(${target} PUBLIC l1qp_headers PRIVATE l1qp_flags)
  target_precompile_headers(${target} REUSE_FROM l1qp_precompiled)
endfunction()

# For many small files that use the same templates, this halves the time of a clean build.
function(l1qp_compile_in_batches target)
  set_property(TARGET ${target} PROPERTY UNITY_BUILD ON)
endfunction()

# l1qp_component(NAME SOURCES ... NUMERICAL ... USES ...): one folder as a library that links only what it may use.
# The NUMERICAL sources are compiled in both precisions.
function(l1qp_component name)
  cmake_parse_arguments(PARSE_ARGV 1 component "" "" "SOURCES;NUMERICAL;USES")
  add_library(l1qp_${name} STATIC ${component_SOURCES} ${component_NUMERICAL})
  l1qp_configure(l1qp_${name})
  set_property(DIRECTORY "${PROJECT_SOURCE_DIR}" APPEND PROPERTY L1QP_COMPONENTS l1qp_${name})
  target_link_libraries(l1qp_${name} PRIVATE ${component_USES})
  if(NOT component_NUMERICAL)
    l1qp_compile_in_batches(l1qp_${name})
    return()
  endif()
  # One file for all of them: instantiating Eigen once, and not for each, halves the cost of the second precision.
  list(TRANSFORM component_NUMERICAL REPLACE ".+" "#include \"${CMAKE_CURRENT_SOURCE_DIR}/\\0\"\n")
  string(JOIN "" includes ${component_NUMERICAL})
  file(CONFIGURE OUTPUT "${name}_single.cpp" CONTENT "#define L1QP_SINGLE\n${includes}")
  target_sources(l1qp_${name} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${name}_single.cpp")
  set_property(SOURCE "${CMAKE_CURRENT_BINARY_DIR}/${name}_single.cpp" PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
