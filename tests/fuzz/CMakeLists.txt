# One program for all targets: shadelab-fuzz --target=NAME. scripts/fuzz builds and runs it.
add_executable(shadelab-fuzz fuzz.cpp)
target_link_libraries(shadelab-fuzz PRIVATE shadelab_measure shadelab_report shadelab_shadergen shadelab_tune)
target_link_options(shadelab-fuzz PRIVATE -fsanitize=fuzzer)
shadelab_warnings(shadelab-fuzz)
target_compile_options(shadelab_io PRIVATE "-fsanitize-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/ignorelist.txt")
