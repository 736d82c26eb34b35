file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(shadelab ${sources})
target_include_directories(shadelab PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(shadelab PRIVATE shadelab_lab shadelab_studies)
shadelab_warnings(shadelab)

# vcpkg's CLI11 is a compiled library. A cross-build may have only the headers.
find_package(CLI11 CONFIG QUIET)
if(TARGET CLI11::CLI11)
    target_link_libraries(shadelab PRIVATE CLI11::CLI11)
else()
    find_path(SHADELAB_CLI11_INCLUDE CLI/CLI.hpp REQUIRED)
    target_include_directories(shadelab SYSTEM PRIVATE ${SHADELAB_CLI11_INCLUDE})
endif()

# CLI11 runs once, for microseconds, and is slow to optimise.
set_source_files_properties(command_line.cpp PROPERTIES
    COMPILE_DEFINITIONS SHADELAB_VERSION="${PROJECT_VERSION}"
    COMPILE_OPTIONS $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
set_source_files_properties(command_line.cpp platform.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(SHADELAB_VIEWER)
    add_subdirectory(viewer)
    target_link_libraries(shadelab PRIVATE shadelab_viewer)
endif()
