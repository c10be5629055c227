# The library, from its two layers. Each links only the dependencies that it may know of.
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lmdb REQUIRED IMPORTED_TARGET lmdb)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)

function(quadrille_layer layer)
  quadrille_sources(sources ${PROJECT_SOURCE_DIR}/${layer})
  add_library(quadrille_${layer} OBJECT ${sources})
  quadrille_compile_options(quadrille_${layer})
  target_include_directories(quadrille_${layer} PUBLIC
    ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(quadrille_${layer} PUBLIC Threads::Threads ${ARGN})
  set_target_properties(quadrille_${layer} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

quadrille_layer(storage PkgConfig::lmdb PkgConfig::zstd PkgConfig::xxhash Boost::headers)
quadrille_layer(engine PkgConfig::highway)
# Highway includes these sources again for each instruction set.
set_source_files_properties(engine/query/kernels.cpp engine/query/plane.cpp
  engine/geometry/side_masks.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(quadrille_engine PRIVATE -fno-math-errno)
target_compile_definitions(quadrille_engine PRIVATE QUADRILLE_VERSION="${PROJECT_VERSION}")

add_library(quadrille $<TARGET_OBJECTS:quadrille_storage> $<TARGET_OBJECTS:quadrille_engine>)
add_library(quadrille::quadrille ALIAS quadrille)
target_compile_features(quadrille PUBLIC cxx_std_20)
target_include_directories(quadrille PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(quadrille PRIVATE
  Threads::Threads PkgConfig::lmdb PkgConfig::zstd PkgConfig::xxhash PkgConfig::highway)
