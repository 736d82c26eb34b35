# Defines shadelab_codecs, for this build and for the installed package: the libraries of compressed formats.
# A build that lacks one refuses such files by name. SHADELAB_CODECS lists those that were found.
if(TARGET shadelab_codecs)
    return()
endif()
add_library(shadelab_codecs INTERFACE IMPORTED GLOBAL)
set(SHADELAB_CODECS "")

macro(shadelab_add_codec name target)
    if(TARGET ${target})
        list(APPEND SHADELAB_CODECS ${name})
        target_link_libraries(shadelab_codecs INTERFACE ${target})
    elseif(SHADELAB_NEEDS_CODECS)
        message(FATAL_ERROR "The library for ${name} was not found, and SHADELAB_NEEDS_CODECS is on")
    else()
        message(STATUS "shadelab: the library for ${name} was not found, so such files will be refused")
    endif()
endmacro()

find_package(draco CONFIG QUIET)
shadelab_add_codec(DRACO draco::draco)

find_package(meshoptimizer CONFIG QUIET)
shadelab_add_codec(MESHOPT meshoptimizer::meshoptimizer)

find_package(OpenEXR 3 CONFIG QUIET)
shadelab_add_codec(OPENEXR OpenEXR::OpenEXR)

# Not every libwebp has a CMake package.
find_package(WebP CONFIG QUIET)
if(NOT TARGET WebP::webp)
    find_path(SHADELAB_WEBP_INCLUDE webp/decode.h)
    find_library(SHADELAB_WEBP_LIBRARY webp)
    if(SHADELAB_WEBP_INCLUDE AND SHADELAB_WEBP_LIBRARY)
        add_library(WebP::webp INTERFACE IMPORTED)
        target_include_directories(WebP::webp INTERFACE ${SHADELAB_WEBP_INCLUDE})
        target_link_libraries(WebP::webp INTERFACE ${SHADELAB_WEBP_LIBRARY})
    endif()
endif()
shadelab_add_codec(WEBP WebP::webp)
