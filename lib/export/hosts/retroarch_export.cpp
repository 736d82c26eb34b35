#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "export/hosts/host_table.hpp"
#include "export/hosts/written_defines.hpp"
#include "hosts/effect_file.hpp"
#include "shadergen/shader_code.hpp"
#include "technique/post_chain.hpp"

namespace shadelab {
namespace {

std::string presetFileFor(const Technique& technique, const ShaderNode& node) {
    return std::ranges::any_of(effectOf(technique, node)->passes, &EffectPass::isVulkanGlsl) ? "tuned.slangp"
                                                                                             : "tuned.glslp";
}

std::string writeForRetroArch(const HostExport& job) {
    const Technique& technique = job.technique;
    for (const auto& [name, setting] : technique.settings) {
        if (setting.channel || setting.namesSource()) {
            throw InputError(fmt::format("for RetroArch, {} must be set in the preset itself", name));
        }
    }
    if (technique.precision != Precision::Float &&
        (technique.precision != Precision::Mediump || technique.stage != Stage::Auto)) {
        throw InputError(
            "for RetroArch, a preset keeps its author's precision, unless stage=auto rewrites it");
    }
    Effect effect = withGivenParameters(readShaderCode(job.frame.shader, technique).part.effect, technique,
                                        job.frame.shader);
    std::vector<std::string> texts;
    for (const CodeText* code : editableTextsOf(effect)) {
        texts.push_back(withDefines(code->text, technique));
    }
    const std::filesystem::path path = job.folder / presetFileFor(technique, job.frame.shader);
    const auto floatTargetsOf = [](const Effect& preset) {
        return std::ranges::count_if(preset.passes, [](const EffectPass& pass) {
            return pass.format == TargetFormat::Rgba32f && !pass.isVulkanGlsl;
        });
    };
    const bool addsFloats = floatTargetsOf(effect) > floatTargetsOf(*effectOf(technique, job.frame.shader));
    saveEffect(withFragments(std::move(effect), std::move(texts)), path, job.sink);
    return fmt::format(
        "Copy the folder among RetroArch's shaders, and load {} under Quick Menu, Shaders.\n{}", toUtf8(path),
        addsFloats ? "Its added passes need float targets, which OpenGL ES 2.0 lacks. For such a handheld, "
                     "use stage-for=mobile or tune with --gpu.\n"
                   : "");
}

}  // namespace

ExportHost retroArchExportHost() {
    return {.name = "retroarch",
            .help = "tuned.glslp or tuned.slangp, with the shaders and textures that it needs.",
            .can = {.depthTest = false, .history = 1, .alpha = false, .cascades = false, .presets = true},
            .fileFor = presetFileFor,
            .write = writeForRetroArch,
            .isHomeOf = [](const Effect& effect) { return effect.filtersGame; }};
}

}  // namespace shadelab
