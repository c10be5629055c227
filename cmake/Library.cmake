# The library, from its two layers. Each links only the dependencies that it may know of.
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(PkgConfig REQUIRED)

# By their pkg-config names. The prefix keeps the results apart from those of a parent project.
set(quadrille_dependencies lmdb libzstd libxxhash libhwy)
foreach(module IN LISTS quadrille_dependencies)
  pkg_check_modules(quadrille_${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()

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

quadrille_layer(storage Boost::headers
  PkgConfig::quadrille_lmdb PkgConfig::quadrille_libzstd PkgConfig::quadrille_libxxhash)
quadrille_layer(engine PkgConfig::quadrille_libhwy)
# Highway includes these sources again for each instruction set.
set_source_files_properties(engine/query/kernels.cpp engine/query/plane_nearest.cpp
  engine/query/plane_regions.cpp
  engine/geometry/side_masks.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(quadrille_engine PRIVATE -fno-math-errno)
target_compile_definitions(quadrille_engine PRIVATE QUADRILLE_VERSION="${PROJECT_VERSION}")

add_library(quadrille $<TARGET_OBJECTS:quadrille_storage> $<TARGET_OBJECTS:quadrille_engine>)
add_library(quadrille::quadrille ALIAS quadrille)
target_compile_features(quadrille PUBLIC cxx_std_20)
target_include_directories(quadrille PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
list(TRANSFORM quadrille_dependencies PREPEND PkgConfig::quadrille_ OUTPUT_VARIABLE targets)
target_link_libraries(quadrille PRIVATE Threads::Threads ${targets})

# A minor version may add fields to a struct: programs still compile, but must be compiled again.
set_target_properties(quadrille PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(BUILD_SHARED_LIBS)
  set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
  target_link_options(quadrille PRIVATE LINKER:--version-script=${exports})
  set_target_properties(quadrille PROPERTIES LINK_DEPENDS ${exports})
endif()
