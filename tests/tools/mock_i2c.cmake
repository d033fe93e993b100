pkg_check_modules(UMOCKDEV REQUIRED IMPORTED_TARGET umockdev-1.0)
add_executable(mock-i2c ${CMAKE_CURRENT_LIST_DIR}/mock_i2c.c)
target_link_libraries(mock-i2c PRIVATE orb PkgConfig::UMOCKDEV)
target_compile_options(mock-i2c PRIVATE ${ORB_WARNINGS})
