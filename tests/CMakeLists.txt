find_package(GTest REQUIRED)

# One test program from the sources of one folder, linked with the given libraries.
function(quadrille_test_suite folder)
  quadrille_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_executable(${folder}_tests ${sources})
  quadrille_compile_options(${folder}_tests)
  target_include_directories(${folder}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_compile_options(${folder}_tests PRIVATE ${QUADRILLE_LIGHT_OPTIMISATION})
  add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "/fuzz/CMakeLists.txt$")  # QUADRILLE_BUILD_FUZZERS adds that one.
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
