cmake_minimum_required(VERSION 3.25)
project(quadrille VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "An embedded, transactional spatial index")

option(QUADRILLE_BUILD_COMMAND "Build the quadrille command" ${PROJECT_IS_TOP_LEVEL})
option(QUADRILLE_BUILD_TESTS "Build the tests" OFF)
option(QUADRILLE_BUILD_BENCH "Build the benchmark" OFF)
option(QUADRILLE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # The hot loops are vectorised by hand. -O3 would only add to the build time.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

include(cmake/CompileOptions.cmake)
include(cmake/Library.cmake)

if(QUADRILLE_BUILD_COMMAND AND EXISTS ${PROJECT_SOURCE_DIR}/tools/CMakeLists.txt)
  add_subdirectory(tools)
endif()
if(QUADRILLE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(QUADRILLE_BUILD_BENCH)
  add_subdirectory(bench)
endif()
