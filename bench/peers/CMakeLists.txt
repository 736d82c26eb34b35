# It measures a child process's peak of memory, which takes POSIX.
if(SHADELAB_APP AND UNIX)
    add_executable(shadelab-load-obj load_obj.cpp)
    target_include_directories(shadelab-load-obj SYSTEM PRIVATE ${SHADELAB_TINYOBJ_INCLUDE})
    target_compile_definitions(shadelab-load-obj PRIVATE SHADELAB_PROGRAM="$<TARGET_FILE:shadelab>")
    target_link_libraries(shadelab-load-obj PRIVATE shadelab_core)
    add_dependencies(shadelab-load-obj shadelab)
    shadelab_warnings(shadelab-load-obj)
endif()

add_executable(shadelab-bare-loop bare_loop.cpp)
target_link_libraries(shadelab-bare-loop PRIVATE shadelab_lab shadelab_gl shadelab_measure)
shadelab_warnings(shadelab-bare-loop)

add_executable(shadelab-parse-survey parse_survey.cpp)
target_link_libraries(shadelab-parse-survey PRIVATE shadelab_gl shadelab_scenefile)
shadelab_warnings(shadelab-parse-survey)
