# The scripts here build the examples as users do (`tools/dev test install`). This target only shows
# them to clang-tidy, with our warnings.
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${sources})
quadrille_compile_options(examples)
target_link_libraries(examples PRIVATE quadrille)
set_target_properties(examples PROPERTIES UNITY_BUILD OFF)
