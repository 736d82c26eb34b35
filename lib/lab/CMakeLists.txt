shadelab_module(lab USES core scene io scenefile technique render gl cpu measure tune report export)
target_include_directories(shadelab_lab PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_definitions(shadelab_lab PRIVATE SHADELAB_VERSION="${PROJECT_VERSION}")

# What other projects link: the public headers, and none of the modules' own or their dependencies'.
add_library(shadelab_public INTERFACE)
add_library(shadelab::shadelab ALIAS shadelab_public)
set_target_properties(shadelab_public PROPERTIES EXPORT_NAME shadelab)
target_include_directories(shadelab_public INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(shadelab_public INTERFACE cxx_std_20)
target_link_libraries(shadelab_public INTERFACE $<LINK_ONLY:shadelab_lab>)
