shadelab_module(cpu USES core scene technique culling render)

include(${PROJECT_SOURCE_DIR}/cmake/Highway.cmake)
target_link_libraries(shadelab_cpu PRIVATE shadelab_highway)

set(SHADELAB_SIMD "" CACHE STRING
    "Compile the CPU renderer for one instruction set: SSSE3, AVX2 or AVX3. Empty: all, chosen at run time")
if(SHADELAB_SIMD)
    target_compile_definitions(shadelab_cpu PRIVATE
        HWY_BASELINE_TARGETS=HWY_${SHADELAB_SIMD} HWY_COMPILE_ONLY_STATIC)
elseif(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_compile_definitions(shadelab_cpu PRIVATE HWY_COMPILE_ONLY_STATIC)
endif()

include(Formulas.cmake)
shadelab_write_formula_lists(${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(shadelab_cpu PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated ${PROJECT_SOURCE_DIR})

# The other files are small, and would each spend most of their compile time on the same headers.
set_target_properties(shadelab_cpu PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Each of these includes itself once for every instruction set.
file(GLOB kernels CONFIGURE_DEPENDS simd/*.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT MSVC)
    target_compile_options(shadelab_cpu PRIVATE -fno-math-errno)
    # A formula's parameters are those of its point of selection, whether it needs them or not.
    set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-Wno-unused-parameter")
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC bug 54412: on Windows it spills AVX vectors to a stack that it has not aligned.
    target_compile_options(shadelab_cpu PRIVATE -Wa,-muse-unaligned-vector-move)
endif()
