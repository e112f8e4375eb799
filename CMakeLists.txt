cmake_minimum_required(VERSION 3.25)
project(keyline VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Keyframe animation viewer and curve editor")

# Inside another project, only the library is built.
option(KEYLINE_VIEWER "Build the keyline program, which needs OpenGL" ${PROJECT_IS_TOP_LEVEL})
option(KEYLINE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(KEYLINE_FUZZ "Link the fuzzers with libFuzzer, which needs Clang" OFF)
option(KEYLINE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

include(cmake/compile_options.cmake)
include(cmake/embed.cmake)
include(cmake/library.cmake)
if(KEYLINE_VIEWER)
  include(cmake/viewer.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
if(KEYLINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
