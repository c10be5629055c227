# What every target of ours is compiled with.
function(quadrille_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    # A fused multiply-add rounds differently, and answers must not depend on the CPU.
    -ffp-contract=off
    # Pages are read in place, through typed views of their bytes.
    -fno-strict-aliasing
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Wold-style-cast -Woverloaded-virtual -Wimplicit-fallthrough
    # GCC 12 sees overlaps in ordinary string concatenation (its bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${QUADRILLE_WERROR}>:-Werror>)
endfunction()

# For code that takes longer to optimise than it will ever run: the tests, and the argument parser.
set(QUADRILLE_LIGHT_OPTIMISATION -O1 CACHE STRING "The -O flag of tests and the argument parser")
mark_as_advanced(QUADRILLE_LIGHT_OPTIMISATION)

# Sets `variable` to the C++ sources in the given folders and below.
function(quadrille_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
