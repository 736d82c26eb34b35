#pragma once

#include <gtest/gtest.h>

#include "lab/renderers.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::test {

inline Renderer& sharedRenderer(RendererKind kind) {
    static const std::unique_ptr<Renderer> gl = createRenderer(RendererKind::Gl);
    static const std::unique_ptr<Renderer> cpu = createRenderer(RendererKind::Cpu);
    return kind == RendererKind::Gl ? *gl : *cpu;
}

/// Pictures are linear, so a level is 1/255 of light.
class OnBothRenderers : public testing::TestWithParam<RendererKind> {
protected:
    static constexpr int kSide = 33;
    static constexpr double kLevel = 1.01 / 255;

    static Image draw(Scene scene, const std::string& technique, int msaa = 1) {
        scene.encoding = Encoding::Linear;
        return renderImage(sharedRenderer(GetParam()), frameAt(scene, 0), parseTechnique(technique),
                           {{kSide, kSide}, msaa});
    }

    static glm::dvec3 lightAt(const Image& image, int x = kSide / 2, int y = kSide / 2) {
        return glm::dvec3(image.at(x, y).r, image.at(x, y).g, image.at(x, y).b) / 255.0;
    }

    static testing::AssertionResult isNear(const glm::dvec3& actual, const glm::dvec3& expected,
                                           double slack = kLevel) {
        if (glm::all(glm::lessThanEqual(glm::abs(actual - expected), glm::dvec3(slack)))) {
            return testing::AssertionSuccess();
        }
        return testing::AssertionFailure()
               << actual.r << ", " << actual.g << ", " << actual.b << " instead of " << expected.r << ", "
               << expected.g << ", " << expected.b;
    }
};

}  // namespace shadelab::test
