# The CMakeLists.txt of a project that embeds the library. embedded.sh compares its caches.
cmake_minimum_required(VERSION 3.25)
project(parent LANGUAGES CXX)
if(NOT EMBED)
  return()
endif()

add_subdirectory(quadrille)
add_executable(taxis taxis.cpp)
target_link_libraries(taxis PRIVATE quadrille::quadrille)

get_directory_property(targets DIRECTORY quadrille BUILDSYSTEM_TARGETS)
get_directory_property(folders DIRECTORY quadrille SUBDIRECTORIES)
list(FILTER targets EXCLUDE REGEX "^quadrille(_storage|_engine)?$")
if(targets OR folders)
  message(FATAL_ERROR "More than the library is built: ${targets} ${folders}")
endif()
