// A sample misses a branch that few pixels take. So each branch that it missed sets one bit of the record,
// and the whole frames are drawn.
#include "measure/profile/untaken_branches.hpp"

#include <fmt/core.h>

#include "measure/profile/probe.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kBitsInFloat = 24;
constexpr std::size_t kBitsInRecord = 4 * kBitsInFloat;

struct Branch {
    std::size_t unit = 0;
    const glsl::Node* node = nullptr;
    bool isTaken = false;
};

std::vector<Branch> branchesOf(const UserCode& code, const NodeTable& runs) {
    std::vector<Branch> branches;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        const std::vector<const glsl::Node*>& nodes = code.units[unit].dataflow->nodes();
        // There a discard must stay one, and takes the record with it. Most vertices leave none.
        const bool losesRecords =
            code.units[unit].stage == StageKind::Vertex ||
            (code.units[unit].carriesState &&
             std::ranges::count(nodes, glsl::Node::Kind::Discard, &glsl::Node::kind) > 0);
        for (const glsl::Node* node : nodes) {
            const bool isEmpty = node->kind == glsl::Node::Kind::Empty ||
                                 (node->kind == glsl::Node::Kind::Block && node->children.empty());
            if (node->isStatement() && !isEmpty && node->parent != nullptr &&
                node->parent->kind == glsl::Node::Kind::If && runs[unit][node->parent->index] > 0) {
                branches.push_back({unit, node, losesRecords || runs[unit][node->index] > 0});
            }
        }
    }
    return branches;
}

Technique withBranchBits(const UserCode& code, std::span<Branch* const> missed) {
    std::vector<std::string> texts;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        glsl::Emitter edits(*code.units[unit].program);
        for (std::size_t bit = 0; bit < missed.size(); ++bit) {
            if (missed[bit]->unit == unit) {
                edits.runFirst(*missed[bit]->node,
                               fmt::format("shadelab_record[{0}] = float(int(shadelab_record[{0}]) | "
                                           "int(shadelab_group == {1}) << {2});",
                                           bit / kBitsInFloat % 4, bit / kBitsInRecord, bit % kBitsInFloat));
            }
        }
        const std::string flag = keepDiscardedRecords(code.units[unit], edits);
        texts.push_back(flag + "uniform int shadelab_group = 0; " + edits.result());
    }
    return code.recording(std::move(texts));
}

void tryEveryPixel(Renderer& renderer, const UserCode& code, std::span<Branch* const> missed,
                   const FrameSample& whole) {
    Technique technique = withBranchBits(code, missed);
    const std::unique_ptr<Pipeline> pipeline = renderer.createPipeline(technique, whole.settings);
    for (const Frame& frame : whole.frames) {
        for (std::size_t group = 0; group * kBitsInRecord < missed.size(); ++group) {
            setUniform(technique, "shadelab_group", {static_cast<float>(group)});
            pipeline->retune(technique);
            glm::ivec4 bits(0);
            for (const std::vector<glm::vec4>& records : pipeline->record(frame).records) {
                for (const glm::vec4& record : records) {
                    bits |= glm::ivec4(record);
                }
            }
            for (std::size_t bit = 0; bit < kBitsInRecord && group * kBitsInRecord + bit < missed.size();
                 ++bit) {
                missed[group * kBitsInRecord + bit]->isTaken |=
                    (bits[static_cast<int>(bit / kBitsInFloat)] >> bit % kBitsInFloat & 1) != 0;
            }
        }
    }
}

}  // namespace

std::vector<UntakenBranch> findUntakenBranches(Renderer& renderer, const UserCode& code,
                                               const NodeTable& sampledRuns, const FrameSample& whole) {
    std::vector<Branch> branches = branchesOf(code, sampledRuns);
    std::vector<Branch*> missed;
    for (Branch& branch : branches) {
        if (!branch.isTaken) {
            missed.push_back(&branch);
        }
    }
    if (missed.empty()) {
        return {};
    }
    tryEveryPixel(renderer, code, missed, whole);

    // Tabs that share code, and the calls of a macro on one line, each have their own nodes for a branch.
    std::map<std::tuple<std::string, int, TextRange>, std::optional<UntakenBranch>> places;
    for (const Branch& branch : branches) {
        const CodeUnit& unit = code.units[branch.unit];
        const bool isBlock = branch.node->kind == glsl::Node::Kind::Block;
        const SourceLine& first = unit.lineOf(branch.node->first + (isBlock ? 1 : 0));
        const SourceLine& last = unit.lineOf(branch.node->last - (isBlock ? 1 : 0));
        const auto place =
            places.try_emplace({first.file, first.number, unit.originOf(branch.node->first).spelling},
                               UntakenBranch{first, last.file == first.file ? last.number : first.number});
        if (branch.isTaken) {
            place.first->second.reset();
        }
    }
    std::vector<UntakenBranch> untaken;
    for (const auto& [place, branch] : places) {
        if (branch) {
            untaken.push_back(*branch);
        }
    }
    return untaken;
}

}  // namespace shadelab
