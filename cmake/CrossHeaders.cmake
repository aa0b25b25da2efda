# For a compiler with a C library of its own. Debian's CMake packages name /usr/include, which would bring in this
# system's; CMake leaves a folder off the command line if it takes the compiler to search it anyway.
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
