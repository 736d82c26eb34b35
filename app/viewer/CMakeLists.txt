find_package(glfw3 REQUIRED)

# Dear ImGui has no build system of its own, so it comes in one of three ways.
set(SHADELAB_IMGUI_SOURCE "" CACHE PATH "A Dear ImGui source tree to build, in place of an installed library")
if(NOT SHADELAB_IMGUI_SOURCE)
    find_package(imgui CONFIG QUIET)
endif()
if(SHADELAB_IMGUI_SOURCE)
    set(imgui imgui.cpp imgui_draw.cpp imgui_tables.cpp imgui_widgets.cpp
        backends/imgui_impl_glfw.cpp backends/imgui_impl_opengl3.cpp)
    list(TRANSFORM imgui PREPEND ${SHADELAB_IMGUI_SOURCE}/)
    add_library(shadelab_imgui STATIC ${imgui})
    set_target_properties(shadelab_imgui PROPERTIES UNITY_BUILD OFF)
    target_include_directories(shadelab_imgui SYSTEM PUBLIC
        ${SHADELAB_IMGUI_SOURCE} ${SHADELAB_IMGUI_SOURCE}/backends)
    target_compile_definitions(shadelab_imgui PRIVATE GLFW_INCLUDE_NONE)
    target_link_libraries(shadelab_imgui PRIVATE glfw ${CMAKE_DL_LIBS})
elseif(TARGET imgui::imgui)
    # vcpkg's, with the features glfw-binding and opengl3-binding.
    add_library(shadelab_imgui INTERFACE)
    target_link_libraries(shadelab_imgui INTERFACE imgui::imgui)
else()
    # Debian's archive holds the back ends, and leaves stb to its own library.
    find_path(SHADELAB_IMGUI_INCLUDE imgui.h PATH_SUFFIXES imgui REQUIRED)
    find_library(SHADELAB_IMGUI_LIBRARY imgui REQUIRED)
    find_library(SHADELAB_STB_LIBRARY stb REQUIRED)
    add_library(shadelab_imgui INTERFACE)
    target_include_directories(shadelab_imgui SYSTEM INTERFACE
        ${SHADELAB_IMGUI_INCLUDE} ${SHADELAB_IMGUI_INCLUDE}/backends)
    target_link_libraries(shadelab_imgui INTERFACE
        ${SHADELAB_IMGUI_LIBRARY} ${SHADELAB_STB_LIBRARY} glfw ${CMAKE_DL_LIBS})
endif()

# A target of its own, so that the build keeps ImGui and GLFW out of it.
file(GLOB state CONFIGURE_DEPENDS state/*.cpp)
add_library(shadelab_viewer_state STATIC ${state})
target_include_directories(shadelab_viewer_state PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(shadelab_viewer_state PUBLIC shadelab_culling shadelab_export shadelab_io shadelab_measure shadelab_report
    shadelab_shadergen)
shadelab_warnings(shadelab_viewer_state)

file(GLOB panels CONFIGURE_DEPENDS *.cpp ui/*.cpp)
add_library(shadelab_viewer STATIC ${panels})
target_link_libraries(shadelab_viewer PUBLIC shadelab_viewer_state PRIVATE shadelab_gl shadelab_imgui glfw)
target_compile_definitions(shadelab_viewer PRIVATE GLFW_INCLUDE_NONE INTERFACE SHADELAB_HAS_VIEWER)
shadelab_warnings(shadelab_viewer)

# Many small files with the same heavy headers, and no inner loops: merged and lightly optimised, they
# build in a fraction of the time.
foreach(target shadelab_viewer_state shadelab_viewer)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(${target} PRIVATE $<$<NOT:$<OR:$<CXX_COMPILER_ID:MSVC>,$<CONFIG:Debug>>>:-O1>)
endforeach()
