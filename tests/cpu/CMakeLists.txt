# No OpenGL, so these also run under an emulator. tests/lab compares the two renderers.
target_link_libraries(cpu_tests PRIVATE shadelab_io shadelab_measure shadelab_highway)
