add_executable(inflate-only tools/inflate_only.c)
target_link_libraries(inflate-only PRIVATE PkgConfig::LIBS)
