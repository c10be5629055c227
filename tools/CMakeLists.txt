# The quadrille command. It knows the library by its public headers alone.
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(PNG REQUIRED)
find_package(simdjson REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

# All but main() and the GDAL module, as a library that tests can link.
quadrille_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(FILTER sources EXCLUDE REGEX "/tools/(main\\.cpp|gdal/[^/]*)$")
add_library(quadrille_tools STATIC ${sources})
quadrille_compile_options(quadrille_tools)
target_include_directories(quadrille_tools PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(quadrille_tools PUBLIC quadrille::quadrille fmt::fmt Threads::Threads)
target_link_libraries(quadrille_tools PRIVATE
  Iconv::Iconv PNG::PNG simdjson::simdjson ZLIB::ZLIB PkgConfig::zstd ${CMAKE_DL_LIBS})

add_executable(quadrille_command main.cpp)
quadrille_compile_options(quadrille_command)
target_link_libraries(quadrille_command PRIVATE quadrille_tools CLI11::CLI11)
set_target_properties(quadrille_command PROPERTIES OUTPUT_NAME quadrille)
# Splitting a few arguments takes no time however it is compiled; fully optimising CLI11 takes long.
target_compile_options(quadrille_command PRIVATE -O1)

add_subdirectory(gdal)

# Lets a test suite call run_command (tests/support/run_command.hpp).
add_library(quadrille_command_runner INTERFACE)
add_dependencies(quadrille_command_runner quadrille_command)
target_compile_definitions(quadrille_command_runner INTERFACE
  QUADRILLE_COMMAND="$<TARGET_FILE:quadrille_command>"
  QUADRILLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
