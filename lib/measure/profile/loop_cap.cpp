// Once the cap is reached, llvmpipe lets every loop run only once. So a copy of the code ends with a loop of
// two iterations, and if that is cut short, the suspect loop that ran the longest is blamed.
#include "measure/profile/loop_cap.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "language/analysis/loops.hpp"
#include "measure/profile/frame_sample.hpp"
#include "measure/profile/probe.hpp"

namespace shadelab {
namespace {

// The record holds the longest run of a loop, its line, and whether the cap was reached.
constexpr const char* kCapCode =
    "uniform int shadelab_two = 2;"
    "void shadelab_iterate(inout float count, float line) { count += 1.0; shadelab_record.xy = "
    "mix(shadelab_record.xy, vec2(count, line), bvec2(count > shadelab_record.x)); }"
    "void shadelab_testCap() { float left = 1.0; "
    "for (int i = 0; i < shadelab_two; ++i) left *= 0.5; shadelab_record.z = float(left > 0.25); } ";

bool movesTowardBound(const glsl::CountedLoop& loop) {
    const glsl::Node& test = *loop.bound->parent;
    return (test.text.starts_with('<') == (&test[1] == loop.bound)) == (loop.step > 0);
}

/// The loops that are not counted, or whose counts, with those of the loops within, may pass the cap.
std::vector<const glsl::Node*> suspectLoops(const CodeUnit& unit) {
    std::vector<const glsl::Node*> suspects;
    std::vector<double> iterations(unit.program->nodes.size());
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        double& count = iterations[node->index];
        if (glsl::callsUsersFunction(*node)) {
            count += iterations[node->function->definition->index];
        } else if (node->kind == glsl::Node::Kind::Loop) {
            const std::optional<glsl::CountedLoop> loop = glsl::countedLoop(*unit.dataflow, *node);
            count = (count + 1) * std::max(loop ? loop->iterations.value_or(1) : 1, 1.0);
            if (!loop || !movesTowardBound(*loop) || count >= kLlvmpipeLoopCap) {
                suspects.push_back(node);
            }
        }
        if (node->parent != nullptr) {
            iterations[node->parent->index] += count;
        }
    }
    return suspects;
}

std::string withCapTest(const CodeUnit& unit, std::span<const glsl::Node* const> suspects) {
    glsl::Emitter edits(*unit.program);
    for (const glsl::Node* loop : suspects) {
        // A compiler would drop all that follows a loop which has no way out.
        edits.runFirst(
            (*loop)[glsl::kLoopBody],
            fmt::format("shadelab_iterate(shadelab_count{0}, {1}.0); if (shadelab_count{0} > {2}.0) break;",
                        loop->index, unit.lineOfToken[loop->first], kLlvmpipeLoopCap));
        edits.wrap(*loop, fmt::format("{{ float shadelab_count{} = 0.0; ", loop->index), " }");
    }
    for (const glsl::Node* node : unit.program->subtree(*unit.entry->definition)) {
        if (node->kind == glsl::Node::Kind::Return) {
            edits.runFirst(*node, "shadelab_testCap();");
        }
    }
    edits.runLast((*unit.entry->definition)[0], "shadelab_testCap();");
    const std::string flag = keepDiscardedRecords(unit, edits);
    return flag + kCapCode + edits.result();
}

std::vector<SourceLine> findCappedLoops(Renderer& renderer, const Technique& technique, Frame frame,
                                        const RenderSettings& settings) {
    // Few, since each of them may run to the cap.
    constexpr double kSampledPixels = 2048;
    const WarningCapture givenByTheRealFrame;
    const UserCode code(technique, frame.shader);
    std::vector<std::string> texts;
    bool hasSuspects = false;
    for (const CodeUnit& unit : code.units) {
        const std::vector<const glsl::Node*> suspects = suspectLoops(unit);
        hasSuspects = hasSuspects || !suspects.empty();
        texts.push_back(suspects.empty() ? unit.program->text : withCapTest(unit, suspects));
        frame.seconds = unit.carriesState ? 0 : frame.seconds;  // So that no buffers have to catch up.
    }
    if (!hasSuspects) {
        return {};
    }
    const FrameSample sample =
        sampleOf(code, {&frame, 1}, settings, kSampledPixels / static_cast<double>(settings.size.area()), 2);
    const Recording recording = renderer.createPipeline(code.recording(std::move(texts)), sample.settings)
                                    ->record(sample.frames.front());
    std::vector<SourceLine> lines;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        const auto capped = std::ranges::find_if(
            recording.records[unit], [](const glm::vec4& record) { return record.x > 1 && record.z != 0; });
        if (capped != recording.records[unit].end()) {
            lines.push_back(code.units[unit].source().lines.at(static_cast<std::size_t>(capped->y)));
        }
    }
    return lines;
}

}  // namespace

void warnOfCappedLoops(Renderer& renderer, const Technique& technique, Frame frame,
                       const RenderSettings& settings) {
    if (!hasUserCode(technique) || !renderer.device().name.starts_with("llvmpipe")) {
        return;
    }
    try {
        for (const SourceLine& line : findCappedLoops(renderer, technique, std::move(frame), settings)) {
            warn(faultAt(line,
                         fmt::format("llvmpipe stopped this loop at its cap of {} iterations for a pixel, so "
                                     "the picture is wrong; a GPU would go on, and may hang",
                                     kLlvmpipeLoopCap)));
        }
    } catch (const InputError&) {
        return;  // The real frame explains what is wrong with the code.
    }
}

}  // namespace shadelab
