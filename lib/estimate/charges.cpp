#include "estimate/charges.hpp"

#include "language/scalar/operations.hpp"

namespace shadelab::scalar {
namespace {

enum class Frequency : std::uint8_t { PerDraw, PerWave, PerLane };

std::vector<Frequency> frequenciesOf(const ScalarCode& code, const std::vector<bool>& isLive) {
    std::vector<Frequency> frequencies(code.instructions.size());
    // What a loop carries round comes from further on, so this goes on until nothing changes.
    for (bool changes = true; std::exchange(changes, false);) {
        for (Id id = 0; id < frequencies.size(); ++id) {
            const Instruction& instruction = code.instructions[id];
            // A compiler hoists no loop, no look-up, and nothing that comes out of a branch.
            const bool isOfWave = (instruction.op >= Op::Loop && instruction.op <= Op::Repeat) ||
                                  instruction.op == Op::Lookup || instruction.op == Op::Merge;
            Frequency highest = instruction.op == Op::Input ? Frequency::PerLane
                                : isOfWave                  ? Frequency::PerWave
                                                            : Frequency::PerDraw;
            for (const Id operand : instruction.operands) {
                highest = std::max(highest, frequencies[operand]);
            }
            changes = (isLive[id] && std::exchange(frequencies[id], highest) != highest) || changes;
        }
    }
    return frequencies;
}

class Charging {
public:
    Charging(const ScalarCode& code, const std::vector<bool>& isLive, const GpuTraits& traits)
        : code_(code.instructions),
          isLive_(isLive),
          traits_(traits),
          frequencies_(frequenciesOf(code, isLive)),
          isFused_(code_.size()),
          isLoaded_(code_.size()) {}

    std::vector<Charge> run() && {
        findFusedMultiplies();
        for (Id id = 0; id < code_.size(); ++id) {
            if (isLive_[id] && !isHoisted(id)) {
                charge(id);
            }
        }
        return std::move(charges_);
    }

private:
    [[nodiscard]] bool isHoisted(Id id) const {
        return traits_.hoistsUniforms && frequencies_[id] == Frequency::PerDraw;
    }
    [[nodiscard]] Id withoutSign(Id id) const {
        return code_[id].op == Op::Negate ? code_[id].operands[0] : id;
    }

    // A product is free if each of its users is a sum that takes it in, and a sum takes in only one.
    void findFusedMultiplies() {
        std::vector<int> users(code_.size());
        for (Id id = 0; id < code_.size(); ++id) {
            for (const Id operand : code_[id].operands) {
                users[withoutSign(operand)] += isLive_[id] && code_[id].op != Op::Negate ? 1 : 0;
            }
        }
        for (Id id = 0; id < code_.size(); ++id) {
            if (!isLive_[id] || code_[id].op != Op::Add) {
                continue;
            }
            Id best = kNoId;
            for (const Id operand : code_[id].operands) {
                const Id product = withoutSign(operand);
                if (code_[product].op == Op::Multiply && !isHoisted(product) &&
                    (best == kNoId || users[product] < users[best])) {
                    best = product;
                }
            }
            if (best != kNoId) {
                isFused_[best] = --users[best] == 0;
            }
        }
    }

    void add(Id id, Work work, float amount) {
        const Instruction& instruction = code_[id];
        const bool isScalarWork =
            work == Work::Integer || work == Work::IntegerMultiply || work == Work::Indexing;
        if (work == Work::None ||
            (traits_.hasScalarUnit && isScalarWork && frequencies_[id] != Frequency::PerLane)) {
            return;
        }
        const bool isHalf = instruction.isHalf && traits_.runsGlslEs &&
                            (work == Work::Arithmetic || work == Work::Comparison);
        charges_.push_back({instruction.op == Op::Loop ? id : instruction.mask,
                            isHalf ? Work::HalfArithmetic : work, amount, instruction.origin});
    }

    // A uniform or a varying is fetched where it is first needed.
    void chargeOperands(Id id) {
        const Instruction& instruction = code_[id];
        for (const Id operand : std::span(instruction.operands)
                                    .first(instruction.op == Op::Element ? 1 : instruction.operands.size())) {
            const Op op = code_[operand].op;
            if ((op == Op::Uniform || op == Op::Input) && !isLoaded_[operand]) {
                isLoaded_[operand] = true;
                charges_.push_back({op == Op::Input && !instruction.isMask() ? 0 : instruction.mask,
                                    op == Op::Input ? Work::Varying : Work::Uniform, 1, instruction.origin});
            }
        }
    }

    void chargeLookup(Id id) {
        const Instruction& instruction = code_[id];
        charges_.push_back({instruction.mask, Work::None, 1, instruction.origin, id});
        // Some GPUs start a look-up before the shader, if a varying is its coordinate.
        if (code_[instruction.operands[1]].op != Op::Input ||
            code_[instruction.operands[2]].op != Op::Input) {
            add(id, Work::DependentTap, 1);
        }
    }

    void chargeElement(Id id) {
        const std::span elements = std::span(code_[id].operands).subspan(1);
        const bool isInMemory = elements.size() > kMostSelectedElements ||
                                (elements.size() > 4 && std::ranges::all_of(elements, [&](Id element) {
                                     return code_[element].isLeaf();
                                 }));
        add(id, isInMemory ? Work::Indexing : Work::Comparison,
            isInMemory ? 1 : static_cast<float>(elements.size()));
    }

    void charge(Id id) {
        const Instruction& instruction = code_[id];
        chargeOperands(id);
        if (instruction.op == Op::Narrow || instruction.op == Op::Loop) {
            add(id, instruction.op == Op::Loop ? Work::Iteration : Work::Branch, 1);
        } else if (instruction.op == Op::Lookup) {
            chargeLookup(id);
        } else if (instruction.op == Op::Element) {
            chargeElement(id);
        } else if (instruction.op >= Op::Select && instruction.immediate != kFreeOfCharge) {
            const Operation& operation = operationOf(instruction.op);
            add(id, isFused_[id] ? Work::FusedMultiply : operation.work, operation.amount);
        }
    }

    const std::vector<Instruction>& code_;
    const std::vector<bool>& isLive_;
    const GpuTraits& traits_;
    std::vector<Frequency> frequencies_;
    std::vector<bool> isFused_;
    std::vector<bool> isLoaded_;
    std::vector<Charge> charges_;
};

}  // namespace

std::vector<bool> liveInstructions(const ScalarCode& code, Ids roots) {
    std::vector<bool> isLive(code.instructions.size());
    while (!roots.empty()) {
        const Id id = roots.back();
        roots.pop_back();
        if (id != kNoId && !isLive[id]) {
            isLive[id] = true;
            roots.push_back(code.instructions[id].mask);
            roots.insert(roots.end(), code.instructions[id].operands.begin(),
                         code.instructions[id].operands.end());
        }
    }
    for (Id id = 0; id < isLive.size(); ++id) {
        const Instruction& instruction = code.instructions[id];
        isLive[id] = instruction.op == Op::Repeat ? isLive[instruction.operands.front()] : isLive[id];
    }
    return isLive;
}

std::vector<Charge> chargesFor(const ScalarCode& code, const std::vector<bool>& isLive,
                               const GpuTraits& traits) {
    return Charging(code, isLive, traits).run();
}

}  // namespace shadelab::scalar
