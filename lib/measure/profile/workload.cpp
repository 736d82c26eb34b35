#include "measure/profile/workload.hpp"

#include <fmt/core.h>

#include "core/ranges.hpp"

#include "language/syntax/emitter.hpp"

namespace shadelab {
namespace {

// Counts four regions at a time from `shadelab_first`, or every iteration of a loop if that is negative.
constexpr const char* kCounterCode =
    "uniform int shadelab_first = 0;"
    "void shadelab_count(int region, bool isLoop) { shadelab_record += shadelab_first < 0 ? vec4(isLoop) : "
    "vec4(equal(ivec4(region - shadelab_first), ivec4(0, 1, 2, 3))); } ";

bool isRegion(const glsl::Node& node) {
    const glsl::Node* parent = node.parent;
    return parent != nullptr &&
           (parent->kind == glsl::Node::Kind::Definition ||
            (parent->kind == glsl::Node::Kind::If && node.isStatement()) ||
            (parent->kind == glsl::Node::Kind::Loop && &(*parent)[glsl::kLoopBody] == &node));
}

double operationsOfCall(const glsl::Node& call, const OperationPrices& prices) {
    // How many sines, and how many exponentials or logarithms, each component takes.
    static const std::map<std::string_view, std::pair<int, int>> kParts = {
        {"sin", {1, 0}},  {"cos", {1, 0}},  {"tan", {2, 0}},  {"exp", {0, 1}},
        {"exp2", {0, 1}}, {"log", {0, 1}},  {"log2", {0, 1}}, {"pow", {0, 2}},
        {"sinh", {0, 2}}, {"cosh", {0, 2}}, {"tanh", {0, 2}}};
    constexpr OperationPrices kUsual;
    const auto parts = kParts.find(call.text);
    if (call.function->origin != glsl::Function::Origin::BuiltIn || parts == kParts.end()) {
        return glsl::isLookup(call) ? prices.lookup : call.function->operations;
    }
    const auto [sines, exponentials] = parts->second;
    return call.function->operations +
           call.type.components() * (sines * (prices.sine - kUsual.sine) +
                                     exponentials * (prices.exponential - kUsual.exponential));
}

/// About what a node costs by itself, in multiplications. A call of the user's costs what its body does.
double operationsOf(const glsl::Node& node, const OperationPrices& prices) {
    using glsl::Node;
    constexpr int kDivision = 4;
    if (node.isConstant) {
        return 0;
    }
    switch (node.kind) {
        case Node::Kind::Call:
            return operationsOfCall(node, prices);
        case Node::Kind::Assign:
        case Node::Kind::Binary: {
            const int larger = std::max(node[0].type.components(), node[1].type.components());
            const bool isProductOfMatrix =
                node.text.starts_with('*') && (node[0].type.isMatrix() || node[1].type.isMatrix());
            const bool divides =
                (node.text.starts_with('/') || node.text.starts_with('%')) && !node[1].isConstant;
            return node.text == "=" ? 0 : larger * (isProductOfMatrix ? 2 : divides ? kDivision : 1);
        }
        case Node::Kind::Increment:
        case Node::Kind::Conditional:
            return node.type.components();
        case Node::Kind::Index:
            return node[1].isConstant ? 0 : kDivision * node.type.components();
        case Node::Kind::Name:
            return node.variable->storage == glsl::Variable::Storage::Uniform ? node.type.components() : 0;
        case Node::Kind::If:
            return 2;
        default:
            // What a loop itself costs falls in each iteration.
            return node.parent != nullptr && node.parent->kind == Node::Kind::Loop &&
                           &(*node.parent)[glsl::kLoopBody] == &node
                       ? 6
                       : 0;
    }
}

/// The costs of one unit's nodes, summed from the leaves up.
struct UnitCosts {
    std::vector<double> own;     ///< With that of a function which it calls.
    std::vector<double> called;  ///< That function's part of `own`.
    std::vector<double> parts;   ///< `own`, and the totals of its children.
    std::vector<double> total;   ///< What is known, or else `parts`.
};

// A function's cost is divided among its calls by how often each runs.
UnitCosts sumCosts(const UserCode& code, std::size_t index, const std::vector<double>& runs,
                   const KnownCost& known, const OperationPrices& prices) {
    const CodeUnit& unit = code.units[index];
    const std::vector<double> zeros(runs.size());
    UnitCosts costs{zeros, zeros, zeros, zeros};
    std::map<const glsl::Function*, double> calls;
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        calls[node->function] += node->kind == glsl::Node::Kind::Call ? runs[node->index] : 0;
    }
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        const std::size_t at = node->index;
        if (glsl::callsUsersFunction(*node) && runs[at] > 0) {
            costs.called[at] =
                costs.total[node->function->definition->index] * runs[at] / calls[node->function];
        }
        costs.own[at] = ownOperations(*unit.program, *node, prices) * runs[at] + costs.called[at];
        costs.parts[at] += costs.own[at];
        costs.total[at] = (known ? known(index, *node) : std::nullopt).value_or(costs.parts[at]);
        if (node->parent != nullptr) {
            costs.parts[node->parent->index] += costs.total[at];
        }
    }
    return costs;
}

}  // namespace

const glsl::Node& regionOf(const glsl::Node& node) {
    const glsl::Node* inner = &node;
    for (; inner->parent != nullptr && !isRegion(*inner); inner = inner->parent) {
        if (inner->parent->kind == glsl::Node::Kind::Loop && &(*inner->parent)[glsl::kLoopStart] != inner) {
            return (*inner->parent)[glsl::kLoopBody];
        }
    }
    return inner->kind == glsl::Node::Kind::Definition ? (*inner)[0] : *inner;
}

double ownOperations(const glsl::Program& program, const glsl::Node& node, const OperationPrices& prices) {
    double operations = operationsOf(node, prices);
    if (node.kind == glsl::Node::Kind::Call && node.function->origin == glsl::Function::Origin::Prelude &&
        node.function->definition != nullptr) {
        for (const glsl::Node* inner : program.subtree(*node.function->definition)) {
            operations += ownOperations(program, *inner, prices);
        }
    }
    return operations;
}

RunCounter::RunCounter(Renderer& renderer, const UserCode& code) : renderer_(renderer), code_(code) {
    std::vector<std::string> texts;
    for (const CodeUnit& unit : code.units) {
        std::vector<const glsl::Node*>& regions = regions_.emplace_back();
        glsl::Emitter edits(*unit.program);
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            if (isRegion(*node)) {
                edits.runFirst(*node, fmt::format("shadelab_count({}, {});", regions.size(),
                                                  node->parent->kind == glsl::Node::Kind::Loop));
                regions.push_back(node);
            }
        }
        texts.push_back(kCounterCode + edits.result());
    }
    counting_ = code.recording(std::move(texts));
}

NodeTable RunCounter::runs(std::span<const Frame> frames, const RenderSettings& settings, double share) {
    constexpr double kRegionsAtFullShare = 256;
    constexpr double kFewestPixels = 64;
    const auto regions = static_cast<double>(
        std::ranges::max(mapped(regions_, [](const auto& ofUnit) { return ofUnit.size(); })));
    const double least = std::min(share, kFewestPixels / static_cast<double>(settings.size.area()));
    return runs(sampleOf(code_, frames, settings,
                         std::clamp(share * kRegionsAtFullShare / regions, least, share), 2));
}

NodeTable RunCounter::runs(const FrameSample& sample) {
    NodeTable runs;
    std::size_t most = 0;
    for (std::size_t unit = 0; unit < regions_.size(); ++unit) {
        runs.emplace_back(code_.units[unit].program->nodes.size());
        most = std::max(most, regions_[unit].size());
    }
    const auto pixels = static_cast<double>(sample.settings.size.area() * sample.frames.size());
    const std::unique_ptr<Pipeline> pipeline = renderer_.createPipeline(counting_, sample.settings);
    for (const Frame& frame : sample.frames) {
        for (std::size_t first = 0; first < most; first += 4) {
            setUniform(counting_, "shadelab_first", {static_cast<float>(first)});
            pipeline->retune(counting_);
            const Recording recording = pipeline->record(frame);
            for (std::size_t unit = 0; unit < regions_.size(); ++unit) {
                glm::dvec4 sum(0);
                for (const glm::vec4& counts : recording.records[unit]) {
                    sum += counts;
                }
                for (int lane = 0; lane < 4 && first + lane < regions_[unit].size(); ++lane) {
                    runs[unit][regions_[unit][first + lane]->index] +=
                        sum[lane] * recording.runsPerRecord[unit] / pixels;
                }
            }
        }
    }
    for (std::size_t unit = 0; unit < regions_.size(); ++unit) {
        for (const glsl::Node* node : code_.units[unit].dataflow->nodes()) {
            runs[unit][node->index] = runs[unit][regionOf(*node).index];
        }
    }
    return runs;
}

std::pair<Image, std::vector<float>> RunCounter::iterations(const Frame& frame,
                                                            const RenderSettings& settings) {
    setUniform(counting_, "shadelab_first", {-1});
    Recording recording = renderer_.createPipeline(counting_, settings)->record(frame);
    std::vector<float> counts(settings.size.area());
    for (std::size_t unit = 0; unit < recording.records.size(); ++unit) {
        const auto weight = static_cast<float>(recording.runsPerRecord[unit]);
        std::transform(counts.begin(), counts.end(), recording.records[unit].begin(), counts.begin(),
                       [&](float sum, const glm::vec4& record) { return sum + weight * record.x; });
    }
    return {madeOpaque(std::move(recording.picture)), std::move(counts)};
}

Attribution attribute(const UserCode& code, const NodeTable& runs, const KnownCost& known,
                      const OperationPrices& prices) {
    Attribution result;
    std::vector<UnitCosts> costsOfUnits;
    for (std::size_t index = 0; index < code.units.size(); ++index) {
        costsOfUnits.push_back(sumCosts(code, index, runs[index], known, prices));
        result.total += costsOfUnits.back().total[code.units[index].entry->definition->index];
    }
    const auto ratio = [](double part, double whole) { return whole > 0 ? part / whole : 0; };
    for (std::size_t index = 0; index < code.units.size(); ++index) {
        const CodeUnit& unit = code.units[index];
        const UnitCosts& costs = costsOfUnits[index];
        std::vector<double>& inclusive = result.inclusive.emplace_back(runs[index].size());
        std::vector<double>& own = result.own.emplace_back(runs[index].size());
        inclusive[unit.entry->definition->index] =
            ratio(costs.total[unit.entry->definition->index], result.total);
        // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile std::views::reverse.
        for (auto node = unit.dataflow->nodes().rbegin(); node != unit.dataflow->nodes().rend(); ++node) {
            const std::size_t at = (*node)->index;
            if (const glsl::Node* parent = (*node)->parent) {
                inclusive[at] = inclusive[parent->index] * ratio(costs.total[at], costs.parts[parent->index]);
            }
            own[at] = inclusive[at] * ratio(costs.own[at], costs.parts[at]);
            if (glsl::callsUsersFunction(**node)) {
                inclusive[(*node)->function->definition->index] +=
                    inclusive[at] * ratio(costs.called[at], costs.parts[at]);
            }
        }
    }
    return result;
}

}  // namespace shadelab
