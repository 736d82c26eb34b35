#pragma once

// The instruction sets that the kernels are compiled for. Include this before any header of Highway's.
// Each costs compile time, and scalable vectors (SVE, RISC-V) cannot be members of a vec3.

#include <hwy/detect_compiler_arch.h>

#if HWY_ARCH_X86
#define HWY_WANT_SSSE3 1
#define HWY_DISABLED_TARGETS (~(HWY_SSSE3 | HWY_AVX2 | HWY_AVX3))
#elif HWY_ARCH_ARM_A64
// NEON is part of AArch64. Later versions of Highway would prefer SVE if the compiler's flags allow it.
#define HWY_COMPILE_ONLY_STATIC 1
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#else
#define HWY_BROKEN_EMU128 0
#define HWY_COMPILE_ONLY_EMU128 1
#undef HWY_COMPILE_ONLY_STATIC
#endif

// Each instruction set has one instance of a set of kernels, and `accessor` returns the best at run time.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define SHADELAB_KERNEL_INSTANCE(Type) const Type* instance() { static const Simd##Type kernels; return &kernels; }
#define SHADELAB_KERNEL_DISPATCH(Type, accessor) \
    namespace shadelab::cpu { HWY_EXPORT(instance); const Type& accessor() { return *HWY_DYNAMIC_DISPATCH(instance)(); } }
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
