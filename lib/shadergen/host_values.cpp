#include "shadergen/host_values.hpp"

#include <fmt/core.h>

namespace shadelab {
namespace {

std::string extentUniformOf(const std::string& attribute) {
    return "shadelab_extent_" + prefixedName(attribute);
}

/// Four numbers: one size, and then another or its reciprocal.
PassUniform twoSizes(std::string name, const SizeRule& first, const SizeRule& second, bool isReciprocal) {
    PassUniform uniform{std::move(name), {}, widthAndHeight({first})};
    std::ranges::copy(widthAndHeight({.size = second, .index = 2, .isReciprocal = isReciprocal}),
                      std::back_inserter(uniform.sized));
    return uniform;
}

}  // namespace

std::string hostAttributeValue(const std::string& name, const HostValue& value) {
    using Kind = HostValue::Kind;
    constexpr const char* kCorner = "vec2(gl_VertexID & 1, gl_VertexID >> 1)";
    if (value.kind == Kind::Numbers && value.numbers.size() == 4) {
        return fmt::format("vec4({:#}, {:#}, {:#}, {:#})", value.numbers[0], value.numbers[1],
                           value.numbers[2], value.numbers[3]);
    }
    return fmt::format("vec4({}, 0.0, 1.0)",
                       value.kind == Kind::Coordinates
                           ? fmt::format("{0} * {1}.xy / {1}.zw", kCorner, extentUniformOf(name))
                       : value.kind == Kind::FlippedCorner ? "vec2(gl_VertexID & 1, 1 - (gl_VertexID >> 1))"
                                                           : kCorner);
}

std::string hostAttributeUniforms(const PassCode& code) {
    std::string text;
    for (const auto& [name, value] : code.hostAttributes) {
        if (value.kind == HostValue::Kind::Coordinates) {
            text += fmt::format("uniform vec4 {};  // a picture's size, and its texture's\n",
                                extentUniformOf(name));
        }
    }
    return text;
}

void addHostUniforms(const PassCode& code, const FramePlan& plan, std::span<const std::size_t> targets,
                     const Channel& gameFrame, PlannedPass& pass) {
    using Kind = HostValue::Kind;
    const auto pictureOf = [&](const HostValue& value) { return SizeRule::ofInput(targets[value.pass]); };
    const auto textureOf = [&](const HostValue& value) {
        return plan.targets[targets[value.pass]].textureSize.value_or(pictureOf(value));
    };
    const Size game = gameFrame.image->size;
    for (const auto& [name, value] : code.hostUniforms) {
        if (value.kind == Kind::Size || value.kind == Kind::TextureSize) {
            const SizeRule size = value.kind == Kind::Size ? pictureOf(value) : textureOf(value);
            pass.uniforms.push_back(twoSizes(name, size, size, true));
        } else if (value.kind == Kind::GameAspect) {
            pass.uniforms.push_back(
                {name, {static_cast<float>(game.width) / static_cast<float>(game.height)}});
        } else if (value.kind == Kind::GameScroll) {
            pass.uniforms.push_back({name, {static_cast<float>(gameFrame.scroll)}});
        } else if (value.kind == Kind::Numbers) {
            pass.uniforms.push_back({name, value.numbers});
        }
    }
    for (const auto& [name, value] : code.hostAttributes) {
        if (value.kind == Kind::Coordinates) {
            pass.uniforms.push_back(
                twoSizes(extentUniformOf(name), pictureOf(value), textureOf(value), false));
        }
    }
}

}  // namespace shadelab
