#include "shadergen/sources/input_table.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/warning.hpp"
#include "language/webgl_rules.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/sources/scene_images.hpp"

namespace shadelab {
namespace {

std::string fileNameIn(const std::string& path) {
    return toUtf8(pathFromUtf8(path).filename());
}

std::string noteOnLights(const PassParameter& bound, const Frame& frame) {
    ValueSource last = bound.source.value();
    last.light = last.isOfEachLight ? std::optional(bound.parameter.elements - 1) : last.light;
    if (!last.light || lightOf(last, frame) != nullptr) {
        return "";
    }
    return frame.lights.empty() && last.light == 0 && !last.lightType
               ? "no lights, so one at the camera"
               : "lights that the scene lacks are dark";
}

std::string noteOnImage(const std::string& source, const Frame& frame) {
    return source.starts_with("@environment") && findImageSource(source)->isCube && !frame.environment.map
               ? "black; --environment gives one"
               : "";
}

std::string noteOnAttribute(Meaning meaning, const Frame& frame) {
    const auto lacks = [&](std::vector<glm::vec2> Mesh::*uvs) {
        return std::ranges::any_of(frame.draws, [&](const Draw& draw) { return (*draw.mesh.*uvs).empty(); });
    };
    return (meaning == Meaning::Uv && lacks(&Mesh::uvs)) ||
                   (meaning == Meaning::SecondUv && lacks(&Mesh::secondUvs))
               ? "0 on a mesh that has none"
               : "";
}

/// "lights[2].color" and "@light2.color" become "lights[i].color" and "@light[i].color".
InputLine forEachElement(InputLine line) {
    const std::size_t open = line.name.find('[');
    const std::string index =
        open == std::string::npos ? "" : line.name.substr(open + 1, line.name.find(']') - open - 1);
    if (const std::size_t place = line.value.find("light" + index + '.');
        !index.empty() && place != std::string::npos) {
        line.name.replace(open + 1, index.size(), "i");
        line.value.replace(line.value.find(index, place), index.size(), "[i]");
    }
    return line;
}

class InputLister {
public:
    explicit InputLister(const Frame& frame) : frame_(frame) {}

    std::vector<InputLine> lines;

    void addPart(const ShaderCode& code) {
        if (code.part.effect.filtersGame) {
            return;
        }
        file_ = fileNameIn(code.part.effect.name);
        const std::size_t before = lines.size();
        for (std::size_t index = 0; index < code.passes.size(); ++index) {
            addPass(code.passes[index], code.part.effect.passes[index]);
        }
        if (const std::filesystem::path& idle = code.part.effect.idleVertexFile;
            !idle.empty() && (lines.size() > before || code.part.hasMeshes)) {
            add("vertex shader", "the lab's", fmt::format("vertex={} runs yours", toUtf8(idle)));
        }
    }

private:
    void add(std::string name, std::string value, std::string note) {
        const InputLine line = forEachElement({file_, std::move(name), std::move(value), std::move(note)});
        const auto same = std::ranges::find_if(lines, [&](const InputLine& other) {
            return other.file == line.file && other.name == line.name && other.value == line.value;
        });
        if (same == lines.end()) {
            lines.push_back(line);
        } else if (same->note.empty()) {
            same->note = line.note;
        }
    }

    void addPass(const PassCode& own, const EffectPass& pass) {
        if (own.vertex) {
            add("vertex shader", fileNameIn(pass.vertex.name), "");
        }
        const StageSource& first = own.vertex ? *own.vertex : own.fragment;
        for (const ShaderVariable& input :
             own.drawing == Drawing::Meshes ? first.inputs : std::vector<ShaderVariable>()) {
            if (const auto meaning = own.attributes.find(input.name); meaning != own.attributes.end()) {
                add(first.nameOf(input),
                    std::string(findBy(attributeRows(), meaning->second, &AttributeRow::meaning)->name),
                    noteOnAttribute(meaning->second, frame_));
            }
        }
        for (const PassParameter& bound : own.parameters) {
            if (bound.source) {
                add(bound.parameter.name, bound.parameter.source, noteOnLights(bound, frame_));
            } else if (bound.isUsual) {
                add(bound.parameter.name, fmt::format("{}", bound.parameter.initial.front()),
                    "its usual value");
            }
        }
        for (const auto& [variable, channel] : own.samplers) {
            if (channel.kind == Channel::Kind::Scene) {
                add(glsl::nameAsWritten(variable.name), channel.source, noteOnImage(channel.source, frame_));
            } else if (own.absentImages.contains(variable.name)) {
                add(variable.name, "nothing", "black, with a size of 0, as in glslViewer");
            }
        }
    }

    const Frame& frame_;
    std::string file_;
};

}  // namespace

std::vector<InputLine> describeInputs(const Frame& frame, const Technique& technique) {
    // A preset says itself what each input gets.
    if (showsGame(frame.shader) && chainOf(technique) == nullptr) {
        return {};
    }
    InputLister lister(frame);
    try {
        const WarningCapture givenWhenDrawn;
        for (const ShaderCode& code : readShaderParts(frame.shader, technique)) {
            lister.addPart(code);
        }
    } catch (const InputError&) {
        return {};  // Drawing it explains the fault.
    }
    return std::move(lister.lines);
}

}  // namespace shadelab
