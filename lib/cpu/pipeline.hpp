#pragma once

#include <memory>

#include "core/thread_pool.hpp"
#include "cpu/prepared_draw.hpp"

namespace shadelab::cpu {

/// space=tangent keeps two vectors for each light at each vertex.
constexpr int kMaxTangentSpaceLights = 64;

/// What a renderer's pipelines share.
struct Device {
    explicit Device(int threads) : pool(threads) {}

    Kernels kernels;
    ThreadPool pool;
    TextureCache textures;
};

std::unique_ptr<Pipeline> createPipeline(Device& device, const Technique& technique,
                                         const RenderSettings& settings);

}  // namespace shadelab::cpu
