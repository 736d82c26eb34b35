shadelab_module(language USES core effect io)

# The loops over a wave's lanes vectorise only when the compiler need not keep errno and floating-point traps.
if(NOT MSVC)
    set_source_files_properties(scalar/operations.cpp PROPERTIES
        COMPILE_OPTIONS "-fno-math-errno;-fno-trapping-math;$<$<CONFIG:Release,RelWithDebInfo>:-O3>")
endif()
