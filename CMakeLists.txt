cmake_minimum_required(VERSION 3.22)
project(orbcheck VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Conformance tests and bus analyzer for Matrix Orbital character displays")

option(ORB_STRICT "Treat the compiler's strict warnings as errors in the source" OFF)
option(ORB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ORB_TESTS "Build the tests" OFF)
option(ORB_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET
                  glib-2.0 gio-2.0 jansson libserialport libsigrok libzip libisal)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 ORB_VERSION="${PROJECT_VERSION}")
add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
include_directories(${PROJECT_SOURCE_DIR})
if(ORB_SANITIZE OR ORB_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ORB_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

set(ORB_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
if(ORB_STRICT)
  list(APPEND ORB_WARNINGS -Werror)
endif()

include(scripts/cmake/embed.cmake)
orb_embed(orb_embedded vectors/*.json reports/assets/*)

file(GLOB_RECURSE DECODER_SOURCES CONFIGURE_DEPENDS decoders/*.c)
file(GLOB_RECURSE REPORT_SOURCES CONFIGURE_DEPENDS reports/*.c)
file(GLOB_RECURSE HARNESS_SOURCES CONFIGURE_DEPENDS harness/*.c)
file(GLOB CLI_SOURCES CONFIGURE_DEPENDS harness/cli/*.c)
list(REMOVE_ITEM HARNESS_SOURCES ${CLI_SOURCES})

if(ORB_FUZZ)
  # Tracing each comparison of the rate search is slow, and it has no magic numbers.
  file(GLOB BUS_SOURCES decoders/bus/*.c)
  set_source_files_properties(${BUS_SOURCES} PROPERTIES
                              COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()

add_library(orb STATIC ${DECODER_SOURCES} ${REPORT_SOURCES} ${HARNESS_SOURCES})
target_link_libraries(orb PUBLIC orb_embedded PkgConfig::LIBS Threads::Threads m)
target_compile_options(orb PRIVATE ${ORB_WARNINGS})

add_executable(orbcheck ${CLI_SOURCES})
target_link_libraries(orbcheck PRIVATE orb)
target_compile_options(orbcheck PRIVATE ${ORB_WARNINGS})

if(ORB_TESTS OR ORB_FUZZ)
  add_subdirectory(tests)
endif()

include(scripts/cmake/package.cmake)
