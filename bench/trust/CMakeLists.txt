add_executable(shadelab-trust trust.cpp)
target_link_libraries(shadelab-trust PRIVATE shadelab_lab shadelab_measure)
shadelab_warnings(shadelab-trust)
