# A project of its own: copy this folder anywhere to start yours.
cmake_minimum_required(VERSION 3.25)
project(quadrille_examples LANGUAGES CXX)

set(QUADRILLE_URL "" CACHE STRING "A git URL to fetch Quadrille from, instead of finding it")
set(QUADRILLE_TAG main CACHE STRING "The branch, tag or commit to fetch")

if(QUADRILLE_URL)
  include(FetchContent)
  FetchContent_Declare(quadrille GIT_REPOSITORY ${QUADRILLE_URL} GIT_TAG ${QUADRILLE_TAG})
  FetchContent_MakeAvailable(quadrille)
else()
  find_package(quadrille 1.0 REQUIRED)
endif()

foreach(example IN ITEMS nearest_cities taxis flood)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE quadrille::quadrille)
endforeach()
