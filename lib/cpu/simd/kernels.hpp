#pragma once

#include "cpu/simd/environment_kernels.hpp"
#include "cpu/simd/light_kernels.hpp"
#include "cpu/simd/plane_kernels.hpp"
#include "cpu/simd/raster_kernels.hpp"
#include "cpu/simd/vector_kernels.hpp"

// Only this folder knows Highway. The rest of lib/cpu is compiled once, and calls these on whole batches.
namespace shadelab::cpu {

/// The kernels for the best instruction set that both this build and this processor have.
struct Kernels {
    const VectorKernels& vectors = vectorKernels();
    const LightKernels& lights = lightKernels();
    const EnvironmentKernels& environment = environmentKernels();
    const RasterKernels& raster = rasterKernels();
    const PlaneKernels& planes = planeKernels();
};

}  // namespace shadelab::cpu
