shadelab_module(analysis USES core scene technique)
if(NOT MSVC)
    # These let the loops over lights vectorise.
    target_compile_options(shadelab_analysis PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno -fno-trapping-math)
endif()
