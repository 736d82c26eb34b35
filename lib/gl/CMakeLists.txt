shadelab_module(gl USES core effect scene language technique shadergen culling buffers render)

# The loader is generated from the specification that glad ships, so no network is needed.
find_program(SHADELAB_GLAD NAMES glad REQUIRED DOC "The command of glad 2")
set(glad ${CMAKE_CURRENT_BINARY_DIR}/glad)
add_custom_command(OUTPUT ${glad}/src/gl.c ${glad}/include/glad/gl.h
    COMMAND ${SHADELAB_GLAD} --quiet --reproducible --api gl:core=3.3 --extensions "" --out-path ${glad} c
    VERBATIM)
add_library(shadelab_glad STATIC ${glad}/src/gl.c)
set_target_properties(shadelab_glad PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(shadelab_glad SYSTEM PUBLIC $<BUILD_INTERFACE:${glad}/include>)
target_link_libraries(shadelab_gl PUBLIC shadelab_glad)

if(WIN32 OR APPLE)
    find_package(glfw3 REQUIRED)
    target_link_libraries(shadelab_gl PRIVATE glfw)
else()
    # EGL is opened at run time, so the CPU renderer works where no OpenGL is installed.
    find_path(SHADELAB_EGL_INCLUDE EGL/egl.h REQUIRED)
    target_include_directories(shadelab_gl SYSTEM PRIVATE ${SHADELAB_EGL_INCLUDE})
    target_link_libraries(shadelab_gl PRIVATE ${CMAKE_DL_LIBS})
endif()
set_source_files_properties(context.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
