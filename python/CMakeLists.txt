# quadrille._native, with the library inside it. setup.py builds this target and packs it.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

quadrille_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/native)
Python_add_library(quadrille_python MODULE WITH_SOABI ${sources})
quadrille_compile_options(quadrille_python)
target_include_directories(quadrille_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(quadrille_python PRIVATE quadrille::quadrille pybind11::headers)
# Another module in the process may hold another version of the library.
target_link_options(quadrille_python PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map $<$<CONFIG:Release>:-s>)
set_target_properties(quadrille_python PROPERTIES
  OUTPUT_NAME _native CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
