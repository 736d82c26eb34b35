#include "estimate/wave_runner.hpp"

#include <numeric>

#include "core/ranges.hpp"

namespace shadelab::scalar {
namespace {

constexpr int kMostIterations = 65'535;
constexpr std::size_t kMostStepsOfRun = 30'000'000;

}  // namespace

WaveRunner::WaveRunner(const ScalarCode& code, std::span<const Charge> charges, const GpuTraits& traits)
    : code_(code), traits_(traits), places_(code.instructions.size(), kNoId) {
    Ids masks = mapped(charges, &Charge::mask);
    masks.push_back(0);
    const std::vector<bool> isNeeded = liveInstructions(code, std::move(masks));
    for (Id id = 0; id < places_.size(); ++id) {
        if (const Instruction& instruction = code.instructions[id]; isNeeded[id]) {
            places_[id] = static_cast<Id>(program_.size());
            program_.push_back(
                {instruction, instruction.op >= Op::Select ? &operationOf(instruction.op) : nullptr});
            // Only the values that it carries and that are needed come before a loop now.
            if (instruction.op == Op::Loop) {
                program_.back().immediate = static_cast<std::uint32_t>(
                    std::count(isNeeded.begin() + id - instruction.immediate, isNeeded.begin() + id, true));
            } else if (instruction.op == Op::Input) {
                inputs_.push_back(&code.leaves[instruction.immediate]);
            }
        }
    }
    for (Step& step : program_) {
        step.mask = places_[step.mask];
        for (Id& operand : step.operands) {
            operand = places_[operand];
        }
    }
    present_.resize(program_.size());
}

void WaveRunner::bind(const InspectedDraw& draw, const TextureOf& textureOf) {
    values_.resize(program_.size());
    entered_.assign(program_.size(), 0);
    waves_ = 0;
    steps_ = 0;
    for (std::size_t at = 0; at < program_.size(); ++at) {
        Step& step = program_[at];
        const auto leafOf = [&](std::size_t place) -> const Leaf& {
            return code_.leaves[program_[place].immediate];
        };
        if (step.op == Op::Constant || step.op == Op::Start) {
            values_[at].fill(step.op == Op::Start ? 1 : step.immediate);
        } else if (step.op == Op::Uniform) {
            values_[at].fill(draw.uniform(leafOf(at).name, leafOf(at).isFloat).at(leafOf(at).component));
        } else if (step.op == Op::Lookup) {
            step.texture = &textureOf(leafOf(step.operands.front()));
        } else if (step.op == Op::TextureSize) {
            const Leaf& sampler = leafOf(step.operands.front());
            values_[at].fill(draw.texture(sampler.name, sampler.type).size[static_cast<int>(step.immediate)]);
        }
    }
}

WaveRunner::Waves WaveRunner::wavesIn(const Lanes& mask) const {
    const std::size_t lanes = traits_.wave.area();
    Waves waves = 0;
    for (std::size_t first = 0, wave = 0; first < kLanes; first += lanes, ++wave) {
        waves |= std::accumulate(&mask[first], &mask[first] + lanes, 0U, std::bit_or()) << wave;
    }
    return waves;
}

void WaveRunner::enter(std::size_t mask) {
    entered_[mask] += std::popcount(traits_.skipsBranches ? present_[mask] : atWork_);
}

void WaveRunner::runMask(std::size_t at) {
    const Step& step = program_[at];
    Lanes& lanes = values_[at];
    if (step.op == Op::Narrow) {
        lanes = operationOf(Op::Both).run(values_[step.operands[0]], values_[step.operands[1]], lanes);
    } else if (step.op == Op::Loop) {
        lanes = values_[step.operands[0]];
        loops_.push_back({at, atWork_});
    } else if (step.op != Op::Start) {
        if (step.op == Op::Join || loops_.back().iterations == 0) {
            lanes.fill(0);
        }
        for (const Id operand :
             std::span(step.operands).first(step.op == Op::Join ? step.operands.size() : 1)) {
            lanes = operationOf(Op::Either).run(lanes, values_[operand], lanes);
        }
    }
    present_[at] = wavesIn(lanes);
    // The lanes that have left a loop are counted once it is over.
    if (step.op != Op::Exited) {
        enter(at);
    }
}

void WaveRunner::sample(Id at) {
    const Step& lookup = program_[at];
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const auto whole = [&](std::size_t operand) {
            return std::bit_cast<int>(values_[lookup.operands[operand]][lane]);
        };
        const auto real = [&](std::size_t operand) { return std::bit_cast<float>(whole(operand)); };
        const glm::ivec2 offset(whole(4), whole(5));
        sampled_[lane] =
            lookup.immediate == static_cast<std::uint32_t>(LookupKind::Fetch)
                ? lookup.texture->fetch(glm::uvec3(whole(1), whole(2), whole(3)) + glm::uvec3(offset, 0))
                : lookup.texture->sample({real(1), real(2), real(3)}, offset);
    }
    sampledLookup_ = at;
}

void WaveRunner::runMemory(std::size_t at) {
    const Step& step = program_[at];
    Lanes& lanes = values_[at];
    if (step.op == Op::Element) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const std::size_t index = values_[step.operands.front()][lane];
            lanes[lane] = values_[step.operands[std::min(index + 1, step.operands.size() - 1)]][lane];
        }
    } else if (step.op == Op::Texel) {
        constexpr std::size_t kStepsOfLookup = 40;
        if (sampledLookup_ != step.operands.front()) {
            sample(step.operands.front());
        }
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            lanes[lane] = std::bit_cast<std::uint32_t>(sampled_[lane][static_cast<int>(step.immediate)]);
        }
        steps_ += kStepsOfLookup;
    } else if (step.op == Op::Lookup) {
        sampledLookup_ = kNoId;
    } else if (step.op == Op::Latch) {
        lanes = operationOf(Op::Select).run(values_[step.operands[0]], values_[step.operands[1]], lanes);
    }
}

std::size_t WaveRunner::repeat(std::size_t at) {
    OpenLoop& loop = loops_.back();
    const Step& begin = program_[loop.begin];
    const Waves goingOn = wavesIn(values_[begin.operands[1]]);
    const bool isCut = ++loop.iterations == kMostIterations || steps_ > lastStep_;
    if (goingOn != 0 && !isCut) {
        // All are read before any is written, since one may be another's next value.
        const std::span carried = std::span(program_).subspan(loop.begin - begin.immediate, begin.immediate);
        const std::vector<Lanes> next =
            mapped(carried, [&](const Step& step) { return values_[step.operands[1]]; });
        values_[loop.begin] = values_[begin.operands[1]];
        std::ranges::copy(next, &values_[loop.begin - next.size()]);
        atWork_ = present_[loop.begin] = goingOn;
        enter(loop.begin);
        return loop.begin;
    }
    hasCutLoop_ = hasCutLoop_ || goingOn != 0;
    atWork_ = loop.outer;
    for (std::size_t inner = loop.begin; inner < at; ++inner) {
        if (program_[inner].op == Op::Exited && program_[inner].operands[1] == loop.begin) {
            values_[inner] =
                operationOf(Op::Either).run(values_[inner], values_[begin.operands[1]], values_[inner]);
            present_[inner] = wavesIn(values_[inner]);
            enter(inner);
        }
    }
    loops_.pop_back();
    return at;
}

void WaveRunner::run(std::span<const Lanes> values) {
    const std::size_t waves = kLanes / traits_.wave.area();
    waves_ += static_cast<double>(waves);
    atWork_ = (Waves{1} << waves) - 1;
    lastStep_ = steps_ + kMostStepsOfRun;
    std::size_t inputs = 0;
    // An input may first be read within a loop.
    for (std::size_t at = 0; at < program_.size() && inputs < values.size(); ++at) {
        if (program_[at].op == Op::Input) {
            values_[at] = values[inputs++];
        }
    }
    for (std::size_t at = 0; at < program_.size(); ++at, ++steps_) {
        const Step& step = program_[at];
        if (step.operation != nullptr) {
            if (present_[step.mask] != 0) {
                const Ids& operands = step.operands;
                values_[at] =
                    step.operation->run(values_[operands.front()], values_[operands[operands.size() / 2]],
                                        values_[operands.back()]);
            }
        } else if (step.isMask()) {
            runMask(at);
        } else if (step.op == Op::Carried) {
            values_[at] = values_[step.operands.front()];
        } else if (step.op == Op::Repeat) {
            at = repeat(at);
        } else if (present_[step.mask] != 0) {
            runMemory(at);
        }
    }
}

}  // namespace shadelab::scalar
