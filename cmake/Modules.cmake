# The folders of lib/, each after all that it may use.
set(SHADELAB_MODULES
    core effect scene io language hosts scenefile technique rewrite shadergen culling buffers render gl cpu
    measure estimate tune report export studies lab)

function(shadelab_warnings target)
    if(MSVC)
        target_compile_options(${target} PRIVATE /W3 /utf-8 /bigobj $<$<BOOL:${SHADELAB_WERROR}>:/WX>)
    else()
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
            $<$<BOOL:${SHADELAB_WERROR}>:-Werror>)
    endif()
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
    endif()
endfunction()

# All modules share one include root, so the linker alone would let an include point the wrong way.
function(shadelab_check_includes name allowed)
    foreach(source IN LISTS ARGN)
        file(STRINGS ${source} includes REGEX "^#include \"[a-z]+/")
        foreach(line IN LISTS includes)
            string(REGEX REPLACE "^#include \"([a-z]+)/.*" "\\1" used "${line}")
            if(used IN_LIST SHADELAB_MODULES AND NOT used IN_LIST allowed)
                message(FATAL_ERROR "${source}: lib/${name} may not use lib/${used}")
            endif()
        endforeach()
    endforeach()
endfunction()

# Makes the static library shadelab_<name> from the current folder. USES names the modules it may include.
function(shadelab_module name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" USES)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
    shadelab_check_includes(${name} "${name};${arg_USES}" ${sources})
    add_library(shadelab_${name} STATIC ${sources})
    set_target_properties(shadelab_${name} PROPERTIES LINKER_LANGUAGE CXX POSITION_INDEPENDENT_CODE ON)
    if(NOT MSVC)
        target_compile_options(shadelab_${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
    endif()
    target_include_directories(shadelab_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib>)
    list(TRANSFORM arg_USES PREPEND shadelab_)
    target_link_libraries(shadelab_${name} PUBLIC ${arg_USES})
    shadelab_warnings(shadelab_${name})
endfunction()
