target_link_libraries(api_tests PRIVATE shadelab::shadelab)

add_executable(compare ${PROJECT_SOURCE_DIR}/examples/compare/compare.cpp)
target_link_libraries(compare PRIVATE shadelab::shadelab)
shadelab_warnings(compare)
