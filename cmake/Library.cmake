# For the command, the Python module and the tests, which use more than the public interface.
add_library(l1qp_components INTERFACE)
target_link_libraries(l1qp_components INTERFACE l1qp_double l1qp_common)

# Users get a shared library that exports only its own names. Linked statically, its copies of Eigen's templates would
# be merged with theirs, which other vector flags may have given other block sizes and alignments.
set(L1QP_SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
list(TRANSFORM L1QP_PARTS REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
add_library(l1qp_shared SHARED ${objects})
target_link_libraries(l1qp_shared PRIVATE $<BUILD_INTERFACE:l1qp_flags> l1qp_amd l1qp_fmt l1qp_mumps l1qp_scotch l1qp_threads
                                          l1qp_compression)
target_include_directories(l1qp_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(l1qp_shared PROPERTIES OUTPUT_NAME l1qp EXPORT_NAME c LINKER_LANGUAGE CXX WINDOWS_EXPORT_ALL_SYMBOLS ON
                                             VERSION ${PROJECT_VERSION} SOVERSION ${L1QP_SOVERSION})
if(UNIX AND NOT APPLE)
  target_link_options(l1qp_shared PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map"
                                          "LINKER:-Bsymbolic-functions")
  set_property(TARGET l1qp_shared PROPERTY LINK_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/exports.map")
endif()
add_library(l1qp::c ALIAS l1qp_shared)

add_library(l1qp INTERFACE)
target_link_libraries(l1qp INTERFACE l1qp_shared l1qp_headers)
add_library(l1qp::l1qp ALIAS l1qp)
