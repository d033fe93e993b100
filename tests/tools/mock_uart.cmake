# Preloaded ahead of the sanitizers' runtime, so it must not need that.
add_library(mock-uart MODULE ${CMAKE_CURRENT_LIST_DIR}/mock_uart.c)
target_compile_options(mock-uart PRIVATE -fno-sanitize=all ${ORB_WARNINGS})
target_link_options(mock-uart PRIVATE -fno-sanitize=all)
