add_dependencies(app_tests shadelab)
target_link_libraries(app_tests PRIVATE shadelab_io shadelab_report)
target_compile_definitions(app_tests PRIVATE SHADELAB_PROGRAM="$<TARGET_FILE:shadelab>")
