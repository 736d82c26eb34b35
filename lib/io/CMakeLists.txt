shadelab_module(io USES core scene)

find_path(SHADELAB_STB_INCLUDE stb_image.h PATH_SUFFIXES stb REQUIRED)
target_include_directories(shadelab_io SYSTEM PRIVATE ${SHADELAB_STB_INCLUDE} ${SHADELAB_JSON_INCLUDE})
set_source_files_properties(images/image_file.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-Wno-unused-function>)
set_source_files_properties(file_platform.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Used as headers only, so that they cross-compile.
find_path(SHADELAB_TINYOBJ_INCLUDE tiny_obj_loader.h REQUIRED)
find_path(SHADELAB_TINYGLTF_INCLUDE tiny_gltf.h REQUIRED)
target_include_directories(shadelab_io SYSTEM PRIVATE ${SHADELAB_TINYOBJ_INCLUDE} ${SHADELAB_TINYGLTF_INCLUDE})
set_source_files_properties(models/obj/tiny_obj.cpp models/gltf/tiny_gltf.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

option(SHADELAB_NEEDS_CODECS "Fail if Draco, meshoptimizer, OpenEXR or libwebp is missing" OFF)
include(${PROJECT_SOURCE_DIR}/cmake/Codecs.cmake)
target_link_libraries(shadelab_io PRIVATE shadelab_codecs)
list(TRANSFORM SHADELAB_CODECS PREPEND SHADELAB_HAS_)
target_compile_definitions(shadelab_io PUBLIC ${SHADELAB_CODECS})
set_source_files_properties(models/gltf/draco.cpp images/open_exr.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
