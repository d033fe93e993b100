# The example is built here too, so that it gets the warnings, the sanitizers and the linter.
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
add_executable(example-emulator ${PROJECT_SOURCE_DIR}/docs/examples/emulator/emulator.c)
target_link_libraries(example-emulator PRIVATE PkgConfig::JANSSON)
target_compile_options(example-emulator PRIVATE ${ORB_WARNINGS})
