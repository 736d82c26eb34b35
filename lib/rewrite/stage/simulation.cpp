#include "rewrite/stage/simulation.hpp"

#include <glm/common.hpp>
#include <glm/gtc/packing.hpp>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

using Pixels = PerCase<glm::ivec2>;
using Texels = PerCase<glm::vec4>;

std::uint32_t bitsOf(float value) {
    return std::bit_cast<std::uint32_t>(value);
}

float floatOf(std::uint32_t bits) {
    return std::bit_cast<float>(bits);
}

/// NaN is stored as 0.
float saturated(float value) {
    return value > 0 ? std::min(value, 1.0F) : 0;
}

/// From 0 to 255. Games have flat areas, few colours and equal ones, which noise alone would never test.
glm::vec4 madeUpTexel(std::uint32_t seed, glm::ivec2 texel) {
    enum Style : std::uint32_t {
        Noise,
        DarkNoise,
        FaintNoise,
        Primaries,
        TwoColors,
        ThreeColors,
        DarkColors,
        BlackAndWhite,
        Count
    };
    const std::uint32_t style = seed % Count;
    const auto block = static_cast<int>(seed >> 8 & 1);
    const std::uint32_t own = hashOf(
        {seed, static_cast<std::uint32_t>(texel.x >> block), static_cast<std::uint32_t>(texel.y >> block)});
    const std::uint32_t bits = style <= Primaries ? own
                               : style == BlackAndWhite
                                   ? 0U - own % 2
                                   : hashOf({seed, own % (style == ThreeColors ? 3 : 2)});
    glm::vec4 color;
    for (int channel = 0; channel < 4; ++channel) {
        const std::uint32_t level = bits >> 8 * channel & 255;
        color[channel] = static_cast<float>(style == DarkNoise || style == DarkColors ? level / 8
                                            : style == FaintNoise ? (seed >> 8 * channel & 224) + level / 8
                                            : style == Primaries  ? level / 128 * 255
                                                                  : level);
    }
    return color;
}

class Simulator {
public:
    Simulator(const Setup& setup, const Plan& plan, std::uint32_t batch, const Observer& observer)
        : setup_(setup), plan_(plan), batch_(batch), observer_(observer) {}

    /// A quarter of them are at or near an edge on each axis, since that is where a split goes wrong.
    [[nodiscard]] Pixels chosenPixels(std::size_t pass) const {
        Pixels pixels;
        for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
            const Size size = setup_.sizeOf(plan_[pass].size, lane);
            for (std::uint32_t axis = 0; axis < 2; ++axis) {
                const std::uint32_t hash = hashOf({batch_, lane, axis});
                const auto side = static_cast<std::uint32_t>(size.*kSides[axis]);
                const std::uint32_t inward = (hash >> 8) % (hash % 8 == 0   ? 1
                                                            : hash % 8 == 1 ? std::min(side, 12U)
                                                                            : side);
                pixels[lane][static_cast<int>(axis)] =
                    static_cast<int>((hash & 8) == 0 ? inward : side - 1 - inward);
            }
        }
        return pixels;
    }

    [[nodiscard]] std::vector<Lanes> run(std::size_t pass, const Pixels& pixels) const {
        const Graph& graph = plan_[pass].graph;
        std::vector<Lanes> values(graph.size());
        std::unordered_map<Id, Texels> taps;
        for (Id id = 0; id < graph.size(); ++id) {
            const Node& node = graph[id];
            const auto operand = [&](std::size_t place) -> const Lanes& {
                return values[node.operands[place % node.operands.size()]];
            };
            if (node.isLeaf()) {
                values[id] = leafValue(node, plan_[pass], pixels);
            } else if (node.op == Op::Lookup) {
                taps[id] = sample(node.immediate, operand(0), operand(1));
            } else if (node.op == Op::Texel) {
                std::ranges::transform(
                    taps[node.operands.front()], values[id].begin(),
                    [&](const glm::vec4& texel) { return bitsOf(texel[static_cast<int>(node.immediate)]); });
            } else if (node.op == Op::Element) {
                for (std::size_t lane = 0; lane < kLanes; ++lane) {
                    values[id][lane] =
                        operand(1 + std::min<std::size_t>(operand(0)[lane], node.operands.size() - 2))[lane];
                }
            } else if (node.op == Op::Dot) {
                for (std::size_t at = 0, count = node.operands.size() / 2; at < count; ++at) {
                    const Lanes product =
                        operationOf(Op::Multiply).run(operand(at), operand(at + count), operand(0));
                    values[id] = operationOf(Op::Add).run(values[id], product, product);
                }
            } else {
                values[id] = node.op == Op::Interpolated
                                 ? operand(0)
                                 : operationOf(node.op).run(operand(0), operand(1), operand(2));
            }
            if (observer_.visit && observer_.pass == pass) {
                observer_.visit(id, values[id]);
            }
        }
        return values;
    }

    [[nodiscard]] Texels draw(std::size_t pass, const Pixels& pixels) const {
        const std::vector<Lanes> values = run(pass, pixels);
        Texels colors;
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            for (int channel = 0; channel < 4; ++channel) {
                colors[lane][channel] = floatOf(values[plan_[pass].graph.outputs[channel]][lane]);
            }
        }
        return colors;
    }

private:
    [[nodiscard]] Lanes leafValue(const Node& node, const Pass& pass, const Pixels& pixels) const {
        Lanes lanes;
        if (node.op == Op::Constant) {
            lanes.fill(node.immediate);
            return lanes;
        }
        const Uniform* uniform = node.op == Op::Uniform ? &setup_.uniforms[node.immediate] : nullptr;
        if (uniform != nullptr && uniform->role != Uniform::Role::OutputSize) {
            return uniform->values[batch_ % uniform->values.size()];
        }
        const std::size_t axis = uniform != nullptr ? uniform->component : node.immediate % 2;
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const auto side = static_cast<float>(setup_.sizeOf(pass.size, lane).*kSides[axis]);
            const float centre = static_cast<float>(pixels[lane][static_cast<int>(axis)]) + 0.5F;
            lanes[lane] = bitsOf(uniform != nullptr            ? side
                                 : node.immediate < kFragCoord ? centre / side
                                                               : centre);
        }
        return lanes;
    }

    [[nodiscard]] glm::vec4 inputTexel(std::size_t index, std::size_t lane, glm::ivec2 texel) const {
        const Texture& texture = setup_.textures[index];
        if (const Image* image = texture.channel.image.get()) {
            const Rgba8 pixel =
                image->at(texel.x, texture.channel.flips ? image->size.height - 1 - texel.y : texel.y);
            return glm::vec4(pixel.r, pixel.g, pixel.b, pixel.a) / 255.0F;
        }
        glm::vec4 color =
            madeUpTexel(hashOf({batch_, static_cast<std::uint32_t>(lane), static_cast<std::uint32_t>(index)}),
                        batch_ == kFlatBatch.first ? glm::ivec2(0) : texel) /
            255.0F;
        const bool holdsLight =
            texture.format == TargetFormat::Srgb8Alpha8 || texture.format >= TargetFormat::Rgba16f;
        for (int channel = 0; channel < 4; ++channel) {
            const Range range = texture.ranges ? (*texture.ranges)[channel] : Range{0, 4};
            color[channel] =
                glm::mix(range.low, range.high, color[channel] * (holdsLight ? color[channel] : 1));
        }
        return color;
    }

    [[nodiscard]] std::optional<std::size_t> passThatDraws(std::size_t texture) const {
        const auto found = std::ranges::find(plan_.begin(), plan_.end() - 1, texture, &Pass::target);
        return found != plan_.end() - 1 ? std::optional(found - plan_.begin()) : std::nullopt;
    }

    [[nodiscard]] Texels fetch(std::size_t index, Pixels texels) const {
        const Texture& texture = setup_.textures[index];
        PerCase<bool> isOutside{};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            // OpenGL ES has no border, and clamps to the edge instead.
            const bool hasBorder = texture.channel.hasBorder && lane % 4 != 3;
            for (int axis = 0; axis < 2; ++axis) {
                const int given = texels[lane][axis];
                const int wrapped = wrappedTexel(given, texture.whole[lane].*kSides[axis],
                                                 texture.channel.wrap.value_or(Wrap::Repeat));
                texels[lane][axis] = std::min(wrapped, texture.picture[lane].*kSides[axis] - 1);
                isOutside[lane] = isOutside[lane] || texels[lane][axis] != (hasBorder ? given : wrapped);
            }
        }
        const std::optional<std::size_t> drawn = passThatDraws(index);
        const bool isAdded = drawn.has_value();
        Texels colors = drawn ? draw(*drawn, texels) : Texels();
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            for (int channel = 0; isAdded && channel < 4; ++channel) {
                float& value = colors[lane][channel];
                value = texture.format == TargetFormat::Rgba8 ? std::round(255 * saturated(value)) / 255
                        : texture.format == TargetFormat::Rgba16f
                            ? glm::unpackHalf1x16(glm::packHalf1x16(value))
                            : value;
            }
            // What alpha a host clears its targets to is not known.
            colors[lane] = isOutside[lane] ? glm::vec4(0, 0, 0, isAdded && setup_.padsTextures ? lane % 2 : 0)
                           : isAdded       ? colors[lane]
                                           : inputTexel(index, lane, texels[lane]);
        }
        return colors;
    }

    [[nodiscard]] Texels sample(std::size_t index, const Lanes& u, const Lanes& v) const {
        constexpr float kFarthest = 1e8F;
        // A pixel's centre may lie on the edge between two texels. Rounding must not choose the side.
        constexpr float kTieBreak = 1.0F / 2048;
        const Texture& texture = setup_.textures[index];
        const bool isNearest =
            texture.channel.filter == Channel::Filter::Nearest || texture.channel.hasNearestMipmaps;
        Pixels first;
        PerCase<glm::vec2> shares;
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            for (int axis = 0; axis < 2; ++axis) {
                float place = floatOf((axis == 0 ? u : v)[lane]) *
                              static_cast<float>(texture.whole[lane].*kSides[axis]);
                place = (std::abs(place) < kFarthest ? place : 0) + (isNearest ? kTieBreak : -0.5F);
                first[lane][axis] = static_cast<int>(std::floor(place));
                // Hardware has 8 bits for the weights of a filter.
                shares[lane][axis] = std::round(256 * (place - std::floor(place))) / 256;
            }
        }
        if (isNearest) {
            return fetch(index, first);
        }
        Texels sums{};
        for (const glm::ivec2 step : {glm::ivec2(0, 0), {1, 0}, {0, 1}, {1, 1}}) {
            Pixels texels;
            std::ranges::transform(first, texels.begin(), [&](glm::ivec2 texel) { return texel + step; });
            const Texels colors = fetch(index, texels);
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const glm::vec2 weights = glm::mix(1.0F - shares[lane], shares[lane], glm::vec2(step));
                sums[lane] += weights.x * weights.y * colors[lane];
            }
        }
        // Some devices filter 8 bits to 8 bits.
        if (texture.format == TargetFormat::Rgba8 && passThatDraws(index)) {
            std::ranges::transform(sums, sums.begin(), [](const glm::vec4& sum) {
                return glm::floor(255.0F * sum + 0.01F) / 255.0F;
            });
        }
        return sums;
    }

    const Setup& setup_;
    const Plan& plan_;
    std::uint32_t batch_;
    const Observer& observer_;
};

}  // namespace

std::uint32_t hashOf(std::initializer_list<std::uint32_t> numbers) {
    std::uint32_t hash = 0x9e3779b9;
    for (const std::uint32_t number : numbers) {
        hash = (hash ^ number) * 0x85ebca6b;
        hash = (hash ^ hash >> 15) * 0xc2b2ae35;
        hash ^= hash >> 16;
    }
    return hash;
}

Colors simulate(const Setup& setup, const Plan& plan, Batches batches, const Observer& observer) {
    Colors colors;
    for (std::uint32_t batch = batches.first; batch < batches.first + batches.count; ++batch) {
        const Simulator simulator(setup, plan, batch, observer);
        for (const glm::vec4& color :
             simulator.draw(plan.size() - 1, simulator.chosenPixels(plan.size() - 1))) {
            colors.push_back({color.r, color.g, color.b, color.a});
        }
    }
    return colors;
}

std::vector<Lanes> sampleValues(const Setup& setup, const Plan& plan, std::size_t pass) {
    const Observer none;
    const Simulator simulator(setup, plan, 0, none);
    return simulator.run(pass, simulator.chosenPixels(pass));
}

std::vector<Range> sampleRanges(const Setup& setup, const Plan& plan, std::size_t pass) {
    std::vector<Range> ranges(plan[pass].graph.size(), {0, 0});
    const auto note = [&](Id id, Lanes& lanes) {
        for (const std::uint32_t bits : lanes) {
            ranges[id].include({floatOf(bits), floatOf(bits)});
        }
    };
    simulate(setup, plan, kFittingBatches, {pass, note});
    return ranges;
}

bool jumpsBetweenRows(const Setup& setup, const Pass& pass) {
    constexpr float kNudge = 0.001F;  // In texels.
    constexpr double kSteepest = 6;
    // From this row on, an author's factor of 1.0001 has moved the edge further than that.
    constexpr int kFirstRow = 30;
    const Plan plan = {pass};
    return std::ranges::any_of(setup.textures, [&](const Texture& texture) {
        const auto colorsAt = [&](float nudge) {
            return simulate(setup, plan, {0, 4},
                            {0, [&](Id id, Lanes& lanes) {
                                 for (std::size_t lane = 0; lane < kLanes && pass.graph[id].op == Op::Input &&
                                                            pass.graph[id].immediate == kCorner + 1;
                                      ++lane) {
                                     lanes[lane] = bitsOf((kFirstRow + static_cast<float>(lane) / 2 + nudge) /
                                                          static_cast<float>(texture.picture[lane].height));
                                 }
                             }});
        };
        return !texture.channel.image && texture.picture != setup.screen &&
               errorBetween(setup, colorsAt(-kNudge), colorsAt(kNudge)) > kSteepest;
    });
}

double errorBetween(const Setup& setup, const Colors& expected, const Colors& actual) {
    const bool holdsFloats = setup.format >= TargetFormat::Rgba16f;
    // Linear light is compared by its square root, which is about how it will be shown.
    const auto levelOf = [&](float value) {
        constexpr float kLargest = 1e6F;
        const float held = !holdsFloats        ? saturated(value)
                           : std::isnan(value) ? 0
                                               : std::clamp(value, -kLargest, kLargest);
        return 255.0 * (holdsFloats || setup.format == TargetFormat::Srgb8Alpha8
                            ? std::copysign(std::sqrt(std::abs(held)), held)
                            : held);
    };
    double sum = 0;
    double absoluteSum = 0;
    for (std::size_t pixel = 0; pixel < expected.size(); ++pixel) {
        for (std::size_t channel = 0; channel < (setup.keepsAlpha ? 4 : 3); ++channel) {
            const double difference = levelOf(expected[pixel][channel]) - levelOf(actual[pixel][channel]);
            sum += difference * difference * difference * difference;
            absoluteSum += std::abs(difference);
        }
    }
    // A bias of one level all over is as easy to see as noise of several.
    constexpr double kWeightOfMean = 2.5;
    const double count = 3.0 * static_cast<double>(expected.size());
    return std::max(std::pow(sum / count, 0.25), kWeightOfMean * absoluteSum / count);
}

}  // namespace shadelab::stage
