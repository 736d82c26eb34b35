add_executable(shadelab-trust trust.cpp)
target_link_libraries(shadelab-trust PRIVATE shadelab_lab shadelab_measure)
shadelab_warnings(shadelab-trust)

add_executable(shadelab-profile-check profile_check.cpp)
target_link_libraries(shadelab-profile-check PRIVATE shadelab_gl shadelab_measure)
shadelab_warnings(shadelab-profile-check)

add_executable(shadelab-audit audit.cpp)
target_link_libraries(shadelab-audit PRIVATE shadelab_gl shadelab_scenefile shadelab_tune)
shadelab_warnings(shadelab-audit)
