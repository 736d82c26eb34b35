// The lanes of each draw are counted exactly. How often its waves enter each block of code is counted on a
// sample of them, which is spread evenly over the draw and is the same on every run.
#include "estimate/work_counter.hpp"

#include <cmath>
#include <numbers>

#include "core/ranges.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

// For a whole pass: the runs of scalar::kLanes lanes, and the instructions after which fewer will do.
constexpr double kMostRuns = 512;
constexpr double kFewestRuns = 32;
constexpr double kEnoughSteps = 8e6;

/// A vertex's attributes are not known, so they differ between lanes, as they would within a mesh.
scalar::Lanes assortedValues(const scalar::Leaf& leaf, std::size_t seed) {
    scalar::Lanes lanes{};
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        const double value =
            2 * std::fmod(static_cast<double>((lane + 1) * (2 * seed + 1)) * std::numbers::phi, 1.0) - 1;
        lanes[lane] = leaf.isFloat ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                                   : static_cast<std::uint32_t>(lane % 4);
    }
    return lanes;
}

}  // namespace

void WorkCounter::beginPass(InspectedPass pass) {
    pass_ = std::move(pass);
    layouts_ = waveLayoutsOf(pass_, gpu_.traits);
    textures_.clear();
    bytesRead_.clear();
    WorkTable& work = passes_.emplace_back(PassCost{pass_.name}).work;
    work[Work::Pass] = 1;
    if (pass_.makesMipmaps) {
        // All the smaller levels have a third as many texels as the first.
        const double texels = static_cast<double>(pass_.size.area()) / 3;
        work[Work::Pass] += 1;
        work[Work::Pixel] += texels;
        work[pass_.bytesPerPixel > 8 ? Work::TapLinear32 : Work::TapLinear8] += texels;
        work[Work::Byte] += 5 * texels * pass_.bytesPerPixel;
    }
}

void WorkCounter::bind(CompiledStage& stage, const InspectedDraw& draw) {
    stage.runner.bind(draw, [&](const scalar::Leaf& sampler) -> const SampledTexture& {
        return textures_
            .try_emplace(draw.texture(sampler.name, sampler.type).id, draw, sampler.name, sampler.type)
            .first->second;
    });
}

void WorkCounter::readQuad(const CompiledProgram& program, std::size_t draw, glm::ivec2 corner,
                           std::size_t firstLane, std::span<scalar::Lanes> values) const {
    const auto pixelOf = [&](int lane) { return corner + glm::ivec2(lane % 2, lane / 2); };
    // A pixel that the draw does not cover takes the varyings of one that it does.
    std::array<std::optional<std::size_t>, 4> texels;
    std::size_t covered = 0;
    for (int lane = 0; lane < 4 && !pass_.parts.empty(); ++lane) {
        const glm::ivec2 pixel = glm::min(pixelOf(lane), glm::ivec2(pass_.size.width, pass_.size.height) - 1);
        const std::size_t texel = static_cast<std::size_t>(pixel.y) * pass_.size.width + pixel.x;
        if (pass_.parts.front()[texel].x == static_cast<float>(draw + 1)) {
            texels[lane] = covered = texel;
        }
    }
    std::size_t probed = 0;
    for (std::size_t input = 0; input < values.size(); ++input) {
        const scalar::Leaf* leaf = program.fragment.runner.inputs()[input];
        const bool isProbed = probed < program.probed.size() && program.probed[probed] == leaf;
        for (int lane = 0; lane < 4; ++lane) {
            const float value = isProbed ? pass_.parts[1 + probed / 4][texels[lane].value_or(covered)]
                                                      [static_cast<int>(probed % 4)]
                                         : static_cast<float>(pixelOf(lane)[leaf->component]) + 0.5F;
            values[input][firstLane + lane] =
                leaf->isFloat ? std::bit_cast<std::uint32_t>(value)
                              : static_cast<std::uint32_t>(static_cast<std::int64_t>(value));
        }
        probed += isProbed ? 1 : 0;
    }
}

void WorkCounter::runFragments(CompiledProgram& program, std::size_t draw) {
    scalar::WaveRunner& runner = program.fragment.runner;
    const WaveLayout& layout = layouts_[draw];
    std::vector<scalar::Lanes> values(runner.inputs().size());
    if (values.empty() || layout.starts.empty()) {
        return runner.run(values);
    }
    const std::size_t lanes = gpu_.traits.wave.area();
    const double share = layout.pixels / static_cast<double>(pass_.size.area());
    const auto waves = static_cast<double>(layout.starts.size());
    const double wanted = std::ceil(kMostRuns * std::sqrt(share));
    // A draw with few waves runs them all in turn, and a larger one in the order of the golden ratio.
    const bool runsAll = waves * static_cast<double>(lanes) <= wanted * scalar::kLanes;
    const double runs = runsAll ? std::ceil(waves * static_cast<double>(lanes) / scalar::kLanes) : wanted;
    std::size_t taken = 0;
    for (std::size_t run = 1; static_cast<double>(run) <= runs; ++run) {
        for (std::size_t lane = 0; lane < scalar::kLanes; lane += lanes, ++taken) {
            const std::size_t wave =
                runsAll ? taken % layout.starts.size()
                        : static_cast<std::size_t>(
                              waves * std::fmod(0.5 + static_cast<double>(taken) * std::numbers::phi, 1.0));
            const std::size_t first = layout.starts[wave];
            const std::size_t count =
                (wave + 1 < layout.starts.size() ? layout.starts[wave + 1] : layout.quads.size()) - first;
            for (std::size_t quad = 0; quad < lanes / 4; ++quad) {
                readQuad(program, draw, layout.quads[first + quad % count], lane + 4 * quad, values);
            }
        }
        runner.run(values);
        // Stopping only at powers of two lets similar shaders share their whole sample.
        const double enough =
            kEnoughSteps * std::sqrt(share) * std::max(kFewestRuns / static_cast<double>(run), 1.0);
        if (!runsAll && std::has_single_bit(run) && run >= 4 &&
            static_cast<double>(runner.steps()) > enough) {
            return;
        }
    }
}

Work WorkCounter::kindOfTap(const scalar::ScalarCode& code, scalar::Id lookup, const InspectedDraw& draw,
                            double& taps) {
    const scalar::Instruction& instruction = code.instructions[lookup];
    const scalar::Leaf& sampler = code.leaves[code.instructions[instruction.operands.front()].immediate];
    const BoundTexture texture = draw.texture(sampler.name, sampler.type);
    const auto kind = static_cast<scalar::LookupKind>(instruction.immediate);
    const Channel::Filter filter = kind == scalar::LookupKind::Fetch ? Channel::Filter::Nearest
                                   : kind == scalar::LookupKind::FirstLevel
                                       ? std::min(texture.filter, Channel::Filter::Linear)
                                       : texture.filter;
    // A cache lets a pass read each texel from memory about once.
    const double whole = 1.0 * texture.size.x * texture.size.y * texture.size.z * texture.bytesPerTexel;
    double& read = bytesRead_[texture.id];
    const double added = std::min(taps * texture.bytesPerTexel, whole - read);
    read += added;
    passes_.back().work[Work::Byte] += added;

    taps *= sampler.type.ends_with("3D") && filter != Channel::Filter::Nearest ? 2 : 1;
    const int format = texture.bytesPerTexel <= 4 ? 0 : texture.bitsPerChannel <= 16 ? 1 : 2;
    return static_cast<Work>(static_cast<int>(Work::TapNearest8) + 3 * format + static_cast<int>(filter));
}

void WorkCounter::addCharges(const std::shared_ptr<const CompiledStage>& stage, const InspectedDraw& draw,
                             double lanes) {
    PassCost& pass = passes_.back();
    auto* known = findBy(pass.picosecondsByOrigin, stage, [](const auto& item) { return item.first; });
    std::vector<double>& byOrigin =
        (known != nullptr ? *known : pass.picosecondsByOrigin.emplace_back(stage, stage->code.origins.size()))
            .second;
    for (const scalar::Charge& charge : stage->charges) {
        double amount = lanes * charge.amount * stage->runner.runsOf(charge.mask);
        const Work work = charge.lookup == scalar::kNoId
                              ? charge.work
                              : kindOfTap(stage->code, charge.lookup, draw, amount);
        pass.work[work] += amount;
        byOrigin[charge.origin] += amount * gpu_.picoseconds[work];
    }
    if (stage->runner.hasCutLoop()) {
        warn("a loop did not end, so the estimate counts only its start");
    }
}

void WorkCounter::addDraw(const InspectedDraw& draw) {
    const std::shared_ptr<CompiledProgram> program = compile_(*draw.sources);
    PassCost& pass = passes_.back();
    if (std::ranges::count(pass.programs, draw.sources->fragment.text,
                           [](const ShaderSources& sources) { return sources.fragment.text; }) == 0) {
        pass.programs.push_back(*draw.sources);
    }
    bind(program->vertex, draw);
    std::size_t seed = 0;
    program->vertex.runner.run(mapped(program->vertex.runner.inputs(), [&](const scalar::Leaf* leaf) {
        return assortedValues(*leaf, seed++);
    }));
    addCharges({program, &program->vertex}, draw, draw.vertices);

    const WaveLayout& layout = layouts_[draw.index];
    const bool discards = program->fragment.code.discarded != scalar::kNoId;
    const bool skipsHidden = pass_.parts.empty() || (gpu_.traits.removesHidden && !pass_.blends && !discards);
    const double fragments = skipsHidden ? layout.pixels : pass_.fragments[draw.index];
    const auto shown = static_cast<double>(layout.starts.size() * gpu_.traits.wave.area());
    bind(program->fragment, draw);
    runFragments(*program, draw.index);
    addCharges({program, &program->fragment}, draw,
               layout.pixels > 0 ? shown * fragments / layout.pixels : fragments);

    pass.work[Work::Draw] += 1;
    pass.work[Work::Triangle] += draw.triangles;
    pass.work[Work::Pixel] += pass_.bytesPerPixel > 0 ? fragments : 0;
    pass.work[Work::DepthTest] += !pass_.testsDepth     ? 0
                                  : draw.triangles == 1 ? static_cast<double>(pass_.size.area())
                                                        : pass_.fragments[draw.index];
    // A GPU that removes hidden surfaces works on a tile at a time, and stores each pixel once.
    pass.work[Work::Byte] +=
        pass_.bytesPerPixel *
        (gpu_.traits.removesHidden ? layout.pixels : fragments * (pass_.blends ? 2 : 1) * samples_);
}

}  // namespace shadelab
