shadelab_module(core)
target_link_libraries(shadelab_core PUBLIC fmt::fmt Threads::Threads)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
    # From 12.2, <fmt/core.h> declares fmt::format only on request.
    target_compile_definitions(shadelab_core PUBLIC FMT_DEPRECATED_HEAVY_CORE)
endif()
target_include_directories(shadelab_core SYSTEM PUBLIC $<BUILD_INTERFACE:${SHADELAB_GLM_INCLUDE}>)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/glsl/*.glsl ${PROJECT_SOURCE_DIR}/lib/*.glsl
    ${PROJECT_SOURCE_DIR}/data/* ${PROJECT_SOURCE_DIR}/web/*)
add_custom_command(OUTPUT embedded_files.inc
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=embedded_files.inc
        -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake VERBATIM)
target_sources(shadelab_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.inc)
target_include_directories(shadelab_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
