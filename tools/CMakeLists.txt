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
  Iconv::Iconv PNG::PNG simdjson::simdjson ZLIB::ZLIB PkgConfig::quadrille_libzstd
  ${CMAKE_DL_LIBS})

add_executable(quadrille_command main.cpp)
quadrille_compile_options(quadrille_command)
target_link_libraries(quadrille_command PRIVATE quadrille_tools CLI11::CLI11)
set_target_properties(quadrille_command PROPERTIES OUTPUT_NAME quadrille)
target_compile_options(quadrille_command PRIVATE ${QUADRILLE_LIGHT_OPTIMISATION})

# The installed command finds what it loads relative to itself, so that the tree can be moved.
include(GNUInstallDirs)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
if(BUILD_SHARED_LIBS)
  set_property(TARGET quadrille_command APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
endif()

add_subdirectory(gdal)

if(QUADRILLE_INSTALL)
  set(man_page ${CMAKE_CURRENT_BINARY_DIR}/quadrille.1)
  set(completion ${CMAKE_CURRENT_BINARY_DIR}/quadrille.bash)
  add_custom_command(OUTPUT ${man_page} ${completion}
    COMMAND quadrille_command --man-page > ${man_page}
    COMMAND quadrille_command --bash-completion > ${completion}
    DEPENDS quadrille_command VERBATIM)
  add_custom_target(quadrille_help ALL DEPENDS ${man_page} ${completion})

  install(TARGETS quadrille_command COMPONENT command)
  install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)
  install(FILES ${completion} RENAME quadrille
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT command)
endif()

# Lets a test suite call run_command (tests/support/run_command.hpp).
add_library(quadrille_command_runner INTERFACE)
add_dependencies(quadrille_command_runner quadrille_command)
target_compile_definitions(quadrille_command_runner INTERFACE
  QUADRILLE_COMMAND="$<TARGET_FILE:quadrille_command>"
  QUADRILLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
