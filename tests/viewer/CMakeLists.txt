target_link_libraries(viewer_tests PRIVATE shadelab_lab)
set_target_properties(viewer_tests PROPERTIES UNITY_BUILD ON)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
    add_test(NAME viewer_window COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/window_test.sh $<TARGET_FILE:shadelab>)
    set_tests_properties(viewer_window PROPERTIES TIMEOUT 600)
endif()
