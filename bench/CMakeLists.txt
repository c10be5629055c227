find_package(fmt REQUIRED)
find_package(nanoflann REQUIRED)
pkg_check_modules(netcdf REQUIRED IMPORTED_TARGET netcdf)
find_library(spatialindex_library spatialindex REQUIRED)
pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3)

# The peers get every optimisation of this CPU, and none of the restraints that Quadrille accepts.
quadrille_sources(peer_sources ${CMAKE_CURRENT_SOURCE_DIR}/peers)
add_library(bench_peers STATIC ${peer_sources})
quadrille_compile_options(bench_peers)
target_compile_options(bench_peers PRIVATE -O3 -march=native -fstrict-aliasing -ffp-contract=fast)
target_compile_definitions(bench_peers PRIVATE
  NANOFLANN_RELEASE="${nanoflann_VERSION}" BOOST_ALLOW_DEPRECATED_HEADERS)
target_include_directories(bench_peers PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(bench_peers PRIVATE
  Boost::headers nanoflann::nanoflann ${spatialindex_library} PkgConfig::sqlite)

file(GLOB harness_sources CONFIGURE_DEPENDS *.cpp sections/*.cpp)
add_executable(quadrille-bench ${harness_sources})
quadrille_compile_options(quadrille-bench)
target_compile_definitions(quadrille-bench PRIVATE
  BENCH_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  BENCH_DIRECTORY="${PROJECT_SOURCE_DIR}/build/bench-data")
target_link_libraries(quadrille-bench PRIVATE
  bench_peers quadrille::quadrille fmt::fmt PkgConfig::quadrille_libhwy PkgConfig::netcdf
  Threads::Threads)
set_target_properties(quadrille-bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# GCC 12 takes the defaulted members of a dataset for uninitialised.
target_compile_options(quadrille-bench PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
if(TARGET quadrille_command)
  add_dependencies(quadrille-bench quadrille_command)
endif()
