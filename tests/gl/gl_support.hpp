#pragma once

#include <fmt/core.h>

#include "gl/gl_renderer.hpp"
#include "measure/image/image_metrics.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {

/// One renderer for all tests, so that each shader is compiled once.
Renderer& glRenderer();

inline Image drawn(const Scene& scene, const std::string& technique, RenderSettings settings = {{96, 96}},
                   double seconds = 0) {
    return renderImage(glRenderer(), frameAt(scene, seconds), parseTechnique(technique), settings);
}

inline FrameCounts counted(const Scene& scene, const std::string& technique, Size size = {96, 96}) {
    return glRenderer().createPipeline(parseTechnique(technique), {size})->count(frameAt(scene, 0));
}

/// No more than `outliers` pixels differ by more than `levels`.
inline testing::AssertionResult alike(const Image& expected, const Image& actual, int levels,
                                      std::size_t outliers = 0) {
    const std::size_t above = countPixelsAbove(expected, actual, levels);
    if (above <= outliers) {
        return testing::AssertionSuccess();
    }
    const PixelDifference worst = worstPixels(expected, actual, 1).front();
    return testing::AssertionFailure()
           << fmt::format("{} pixels differ by more than {}; the worst by {} at ({}, {})", above, levels,
                          worst.error, worst.x, worst.y);
}

}  // namespace shadelab::test
