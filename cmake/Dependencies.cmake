find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Spectra 1.0 REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(ZLIB REQUIRED)

# SuiteSparse 5 ships no CMake package.
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
add_library(l1qp_amd UNKNOWN IMPORTED)
set_target_properties(l1qp_amd PROPERTIES IMPORTED_LOCATION "${AMD_LIBRARY}"
                                          INTERFACE_INCLUDE_DIRECTORIES "${AMD_INCLUDE_DIR}")
