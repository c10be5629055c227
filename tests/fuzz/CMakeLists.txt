# A libFuzzer program from each *_fuzzer.cpp. To run one for a minute:
#
#   CXX=clang++ cmake -S . -B build/fuzz -DQUADRILLE_BUILD_FUZZERS=ON
#   cmake --build build/fuzz --target input_fuzzer
#   build/fuzz/bin/input_fuzzer -max_total_time=60 -dict=tests/fuzz/input.dict
file(GLOB sources CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM fuzzer)
  add_executable(${fuzzer} ${source})
  quadrille_compile_options(${fuzzer})
  if(fuzzer STREQUAL "sealed_fuzzer")
    target_link_libraries(${fuzzer} PRIVATE quadrille_engine quadrille_storage)
  else()
    target_link_libraries(${fuzzer} PRIVATE quadrille_tools)
  endif()
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
endforeach()
