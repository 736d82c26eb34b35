#include <fmt/core.h>
#include <fmt/ranges.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/shell.hpp"
#include "core/warning.hpp"
#include "export/hosts/glslviewer/rate_buffers.hpp"
#include "export/hosts/host_table.hpp"
#include "export/hosts/written_defines.hpp"
#include "export/moved_includes.hpp"
#include "hosts/effect_file.hpp"
#include "io/images/image_file.hpp"
#include "language/syntax/emitter.hpp"
#include "language/webgl_rules.hpp"
#include "scene/channel_patterns.hpp"
#include "shadergen/shader_uniforms.hpp"
#include "technique/user_code.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

constexpr const char* kGlslViewerFile = "tuned.frag";

/// A mainImage() as glslViewer can run it. Its variables start at zero, as they do in WebGL.
std::string portedMainImage(const ShaderCode& code) {
    const PassCode& pass = code.passes.front();
    const UserSource source = preprocessPass(code.part, 0, StageKind::Fragment)->source;
    const std::shared_ptr<const glsl::Program> program =
        glsl::parseProgram(glsl::withFreeNames(source.text, false), stagePrelude(StageKind::Fragment));
    glsl::Emitter edits(*program);
    const std::string startup = glsl::zeroVariables(*program, edits);
    std::string text =
        fmt::format("#version {}\n{}\nuniform vec2 u_resolution;\n",
                    pass.fragment.version.empty() ? "330" : pass.fragment.version, source.extensions);
    constexpr std::array<std::array<const char*, 3>, 7> kInputs = {
        {{"iResolution", "", "vec3(u_resolution, 1.0)"},
         {"iTime", "float u_time", "u_time"},
         {"iTimeDelta", "float u_delta", "u_delta"},
         {"iFrame", "int u_frame", "u_frame"},
         {"iFrameRate", "", "60.0"},
         {"iDate", "vec4 u_date", "u_date"},
         {"iMouse", "vec2 u_mouse", "vec4(u_mouse, u_mouse.x, -u_mouse.y)"}}};
    for (const auto& [name, declaration, value] : kInputs) {
        if (pass.mentions(name) && !pass.declares(name)) {
            text += *declaration == '\0' ? "" : fmt::format("uniform {};\n", declaration);
            text += fmt::format("#define {} {}\n", name, value);
        }
    }
    for (const BoundSampler& sampler : pass.samplers) {
        if (!pass.declares(sampler.variable.name)) {
            text += fmt::format("uniform sampler2D u_tex{0};\n#define iChannel{0} u_tex{0}\n",
                                sampler.variable.name.back());
        }
    }
    return text + fmt::format(
                      "out vec4 ported_color;\n\n{}\nvoid main() {{\n   {}\n    vec4 ported_out = "
                      "vec4(0.0);\n    mainImage(ported_out, gl_FragCoord.xy);\n"
                      "    ported_color = vec4(ported_out.rgb, 1.0);\n}}\n",
                      edits.result(), startup);
}

bool isPortable(const ShaderCode& code) {
    const PassCode& pass = code.passes.front();
    const auto isPlainImage = [](const BoundSampler& sampler) {
        return sampler.channel.kind == Channel::Kind::Image &&
               sampler.channel.wrap.value_or(Wrap::Repeat) == Wrap::Repeat;
    };
    const auto isRead = [&](const char* name) { return pass.mentions(name); };
    return code.passes.size() == 1 && code.part.effect.directives.empty() &&
           std::ranges::all_of(pass.samplers, isPlainImage) &&
           std::ranges::none_of(std::array{"iChannelResolution", "iChannelTime", "iSampleRate", "iGlobalTime",
                                           "iCh0", "iCh1", "iCh2", "iCh3", "st_assert"},
                                isRead);
}

/// The first input that only the lab would supply.
std::optional<std::string> foreignInputOf(const PassCode& pass) {
    for (const PassParameter& bound : pass.parameters) {
        if (bound.source && !(bound.isUsual && bound.parameter.name.starts_with("u_"))) {
            return bound.parameter.name;
        }
    }
    for (const Parameter& parameter : pass.fragment.parameters) {
        if (pass.reads(parameter.uniform) && meaningOfUniform(parameter.name) &&
            !parameter.name.starts_with("u_")) {
            return parameter.name;
        }
    }
    for (const auto& [variable, channel] : pass.samplers) {
        if (!channel.image && !variable.name.starts_with("u_")) {
            return variable.name;
        }
    }
    for (const auto& [name, meaning] : pass.attributes) {
        if (!name.starts_with(pass.vertex ? "a_" : "v_")) {
            return name;
        }
    }
    return std::nullopt;
}

struct GlslViewerFiles {
    std::string fragment;
    CodeText vertex;
    ShaderCode original;
    Channels images;  ///< By their samplers in `fragment`.
};

/// The technique that draws such a text as the file at `name`. Images and values stay settings.
Technique techniqueOfText(const std::string& name, const std::string& text, const GlslViewerFiles& files) {
    const WarningCapture givenForTheOriginal;
    const Technique& original = files.original.part.technique;
    Technique read =
        plainTechnique(std::make_shared<const Model>(shaderModel(kGlslViewerFile, readEffect({name, text}))));
    read.keepAlpha = original.keepAlpha;
    read.vertex = files.vertex.text.empty() ? nullptr : std::make_shared<const CodeText>(files.vertex);
    std::ranges::copy_if(original.settings, std::inserter(read.settings, read.settings.end()),
                         [](const auto& setting) {
                             return !setting.second.channel && !setting.first.starts_with(kDefinePrefix);
                         });
    for (auto [sampler, channel] : files.images) {
        channel.filter = Channel::Filter::Linear;
        channel.flips = true;
        read.settings[sampler] = {channel.source, channel};
    }
    return read;
}

// Includes are found from the original's place, so that is where the lab takes the text to be.
std::string nameBesideOriginal(const ShaderCode& code) {
    return toUtf8(pathFromUtf8(code.part.effect.name).replace_extension(".frag"));
}

/// With a folder, includes are named by their way from there.
GlslViewerFiles filesForGlslViewer(const Technique& technique, const ShaderNode& node,
                                   const std::optional<std::filesystem::path>& folder) {
    if (!effectOf(technique, node) || technique.yAxis == YAxis::Down) {
        throw InputError("the host glslviewer takes a whole shader of your own, whose y runs up");
    }
    const WarningCapture givenWhenDrawn;
    GlslViewerFiles files{.original = readShaderCode(node, technique)};
    const ShaderCode& code = files.original;
    const bool isPorted = !code.passes.back().fragment.hasMain || code.part.effect.listsAllInputs ||
                          !code.part.effect.directives.empty();
    if (isPorted && (code.passes.back().fragment.hasMain || !isPortable(code))) {
        throw InputError(fmt::format(
            "the lab ports to glslViewer only one mainImage() that reads repeating images, and {} needs more",
            code.part.effect.name));
    }
    for (const PassCode& pass : code.passes) {
        if (const std::optional<std::string> name = foreignInputOf(pass)) {
            throw InputError(fmt::format("the host glslviewer cannot run {}: it supplies no input {}",
                                         code.part.effect.name, *name));
        }
        for (const auto& [variable, channel] : pass.samplers) {
            if (channel.image && !pass.absentImages.contains(variable.name)) {
                files.images[pass.declares(variable.name) ? variable.name
                                                          : fmt::format("u_tex{}", variable.name.back())] =
                    channel;
            }
        }
    }
    Effect effect = code.part.effect;
    std::string text =
        isPorted ? portedMainImage(code) : withDefines(editableTextsOf(effect).front()->text, technique);
    const CodeText& vertex = effect.passes[mainPassOf(effect)].vertex;
    files.vertex = {vertex.name, vertex.text.empty() ? "" : withDefines(vertex.text, technique), vertex.file};
    if (technique.rate != Rate::Pixel) {
        ShaderNode plain = node;
        plain.channels.clear();
        text = withRateAsBuffers(
            text, readShaderCode(plain, techniqueOfText(nameBesideOriginal(code), text, files)), technique);
    }
    files.fragment =
        folder ? withIncludesFrom(*folder, {effect.name, text, pathFromUtf8(effect.name)}) : text;
    files.vertex.text = folder ? withIncludesFrom(*folder, files.vertex) : files.vertex.text;
    return files;
}

Technique readGlslViewerBack(const Technique& technique, const ShaderNode& node) {
    const GlslViewerFiles files = filesForGlslViewer(technique, node, std::nullopt);
    return techniqueOfText(nameBesideOriginal(files.original), files.fragment, files);
}

std::string writeForGlslViewer(const HostExport& job) {
    const GlslViewerFiles files = filesForGlslViewer(job.technique, job.frame.shader, job.folder);
    std::string command = "glslViewer";
    const auto addFile = [&](const std::string& name, std::string_view content) {
        job.sink(job.folder / name, content);
        command += ' ' + quoteFor(nativeShell(), toUtf8(job.folder / name));
    };
    addFile(kGlslViewerFile, files.fragment);
    if (!files.vertex.text.empty()) {
        addFile("tuned.vert", files.vertex.text);
    }
    command += files.original.part.hasMeshes ? " YOUR_MODEL" : "";
    for (const auto& [sampler, channel] : files.images) {
        if (channel.source.ends_with("#depth")) {
            continue;  // It comes with its photo.
        }
        command += " -" + sampler;
        if (channel.source.starts_with(kBuiltInPrefix)) {
            addFile(sampler + ".png", encodePng(*channel.image, true));
        } else {
            command += ' ' + quoteFor(nativeShell(), channel.source);
        }
    }
    for (const Parameter& parameter : freeParametersOf({&files.original, 1}, job.technique)) {
        const std::vector<float> values =
            withGivenValues({parameter}, parameter.initial, job.frame.shader, job.technique);
        if (values != parameter.initial) {
            command += " -e " +
                       quoteFor(nativeShell(), fmt::format("{},{}", parameter.name, fmt::join(values, ",")));
        }
    }
    return fmt::format("Run it in glslViewer 3.5 or later:\n  {}\n", command);
}

// A rate with one copy of the user's code, in a small buffer, gains most on a software renderer.
double promiseInGlslViewer(const Technique& from, const Technique& to) {
    return to.refineBy != from.refineBy || to.derivatives != from.derivatives || to.tabs != from.tabs ? 0.01
           : to.rate != from.rate && to.rate != Rate::Adaptive                                        ? 1.5
                                                                                                      : 1;
}

bool isFromGlslViewer(const Effect& effect) {
    return effect.passes.front().defines.contains("GLSLVIEWER") &&
           glsl::wordsIn(editableTextsOf(effect).front()->text).contains("u_resolution");
}

}  // namespace

ExportHost glslViewerExportHost() {
    return {.name = "glslviewer",
            .help = "tuned.frag, and tuned.vert if there is one. It may add BUFFER_n passes.",
            .can = {.depthTest = false, .history = 1, .movedWork = false},
            .fileFor = [](const Technique&, const ShaderNode&) { return std::string(kGlslViewerFile); },
            .write = writeForGlslViewer,
            .readBack = readGlslViewerBack,
            .isHomeOf = isFromGlslViewer,
            .promiseOf = promiseInGlslViewer};
}

}  // namespace shadelab
