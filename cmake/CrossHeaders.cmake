# For scripts/test-ports: CMake leaves a folder off the command line if it takes the compiler to search it anyway.
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
