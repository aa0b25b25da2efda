find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# Not optimised for size, since the linker may pick its copies of templates for the whole solver.
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE analyses.cpp batch.cpp convert.cpp module.cpp result.cpp run.cpp
                    sensitivity.cpp solver.cpp)
target_link_libraries(_core PRIVATE l1qp_components l1qp_flags Python::NumPy)
# Debian links the headers of its own, older NumPy into Python's folder.
target_include_directories(_core SYSTEM BEFORE PRIVATE ${Python_NumPy_INCLUDE_DIRS})

if(SKBUILD)
  install(TARGETS _core DESTINATION l1qp)
  install(TARGETS l1qp_cli DESTINATION "${SKBUILD_SCRIPTS_DIR}")
  return()
endif()

# With PYTHONPATH set to the folder python in the build folder, the package can be used as it stands.
set(package "${PROJECT_BINARY_DIR}/python/l1qp")
set_property(TARGET _core PROPERTY LIBRARY_OUTPUT_DIRECTORY "${package}")
file(MAKE_DIRECTORY "${package}")
file(GLOB entries CONFIGURE_DEPENDS l1qp/*)
list(FILTER entries EXCLUDE REGEX __pycache__)
foreach(entry IN LISTS entries)
  cmake_path(GET entry FILENAME name)
  file(CREATE_LINK "${entry}" "${package}/${name}" SYMBOLIC)
endforeach()
