find_package(GTest REQUIRED)
set(SHADELAB_TEST_ROOT ${PROJECT_SOURCE_DIR} CACHE STRING "Where the tests find the source tree when they run")

# One program for each folder, linked with the module of that name, so a folder builds and runs on its own.
# A folder that needs more has a CMakeLists.txt that adds to its target.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM entries REPLACE "/.*" "")
list(REMOVE_DUPLICATES entries)
if(NOT SHADELAB_APP)
    list(REMOVE_ITEM entries app studies viewer)
endif()
if(NOT TARGET shadelab_viewer)
    list(REMOVE_ITEM entries viewer)
endif()
foreach(folder IN LISTS entries)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    set(target ${folder}_tests)
    add_executable(${target} ${sources})
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
    target_compile_definitions(${target} PRIVATE SHADELAB_SOURCE_DIR="${SHADELAB_TEST_ROOT}")
    target_link_libraries(${target} PRIVATE shadelab_core $<TARGET_NAME_IF_EXISTS:shadelab_${folder}>
        GTest::gtest_main)
    shadelab_warnings(${target})
    # Tests spend their time in the library; optimising them would only slow the build.
    target_compile_options(${target} PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
    add_test(NAME ${folder} COMMAND ${target})
    # ctest -LE opengl runs the tests that need no driver.
    if(folder MATCHES "^(api|app|gl|lab|studies|technique|viewer)$")
        set_tests_properties(${folder} PROPERTIES LABELS opengl)
    endif()
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
        add_subdirectory(${folder})
    endif()
endforeach()

# The pages' JavaScript gains nothing from the C++ sanitizers.
if(TARGET shadelab AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING
        AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    file(GLOB scripts CONFIGURE_DEPENDS web/*.test.js)
    foreach(script IN LISTS scripts)
        get_filename_component(name ${script} NAME_WE)
        add_test(NAME web-${name} COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/web/run.sh ${script})
        set_tests_properties(web-${name} PROPERTIES
            ENVIRONMENT SHADELAB=$<TARGET_FILE:shadelab> LABELS opengl SKIP_RETURN_CODE 77)
    endforeach()
endif()
