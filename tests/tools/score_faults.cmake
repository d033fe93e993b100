add_executable(score-faults ${CMAKE_CURRENT_LIST_DIR}/score_faults.c)
target_link_libraries(score-faults PRIVATE orb)
