add_dependencies(app_tests shadelab)
target_link_libraries(app_tests PRIVATE shadelab_io shadelab_report)
target_compile_definitions(app_tests PRIVATE SHADELAB_PROGRAM="$<TARGET_FILE:shadelab>")

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    add_test(NAME retroarch COMMAND sh ${PROJECT_SOURCE_DIR}/tests/retroarch/oracle_test.sh $<TARGET_FILE:shadelab>)
    set_tests_properties(retroarch PROPERTIES LABELS opengl SKIP_RETURN_CODE 77)
endif()
