shadelab_module(measure USES core effect scene io scenefile language technique render)

# FLIP's loops vectorise only when the compiler need not keep errno and floating-point traps.
if(NOT MSVC)
    set_source_files_properties(image/flip_filter.cpp PROPERTIES
        COMPILE_OPTIONS "-fno-math-errno;-fno-trapping-math;$<$<CONFIG:Release,RelWithDebInfo>:-O3>")
endif()
