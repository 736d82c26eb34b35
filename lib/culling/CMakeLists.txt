shadelab_module(culling USES core scene technique)
if(NOT MSVC)
    # These let the loops over lights vectorise.
    target_compile_options(shadelab_culling PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno -fno-trapping-math)
endif()
