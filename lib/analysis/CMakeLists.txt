shadelab_module(analysis USES core scene technique)
if(NOT MSVC)
    # The first three let the loops over lights vectorise. Without the last, the two triangles of an edge
    # could round differently and let a ray through.
    target_compile_options(shadelab_analysis PRIVATE
        $<$<CONFIG:Release>:-O3> -fno-math-errno -fno-trapping-math -ffp-contract=off)
endif()
