shadelab_module(estimate USES core effect scene io language hosts technique render measure)

# AMD's compiler is opened at run time, so only its headers are needed, and nothing is lost without them.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
    find_path(SHADELAB_VULKAN_INCLUDE vulkan/vulkan_core.h)
    if(SHADELAB_VULKAN_INCLUDE)
        target_include_directories(shadelab_estimate SYSTEM PRIVATE ${SHADELAB_VULKAN_INCLUDE})
        target_compile_definitions(shadelab_estimate PRIVATE SHADELAB_HAS_VULKAN)
        target_link_libraries(shadelab_estimate PRIVATE ${CMAKE_DL_LIBS})
    endif()
endif()
set_source_files_properties(amd_compiler.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
