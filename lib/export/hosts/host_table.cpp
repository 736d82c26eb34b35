#include "export/hosts/host_table.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "technique/post_chain.hpp"

namespace shadelab {
namespace {

std::optional<std::string> whyBeyond(const HostAbilities& can, const Effect& effect) {
    if (can.passes && effect.passes.size() > *can.passes + (hasCubePass(effect) ? 1 : 0)) {
        return fmt::format("it has {} passes, and the limit is {}", effect.passes.size(), *can.passes);
    }
    const std::vector<BufferUse> uses = bufferUses(effect);
    for (std::size_t index = 0; index < uses.size(); ++index) {
        const EffectPass& pass = effect.passes[index];
        const char* need = !can.meshes && !pass.vertex.text.empty() ? "has a vertex shader"
                           : !can.cascades && pass.steps != nullptr ? "is a pyramid or a flood"
                           : pass.role == EffectPass::Role::Cube    ? nullptr
                           : !can.sizes && pass.size != SizeRule()  ? "has a size of its own"
                           : !can.formats && pass.format            ? "has a format of its own"
                           : can.history && uses[index].history > *can.history
                               ? "is read too many frames later"
                               : nullptr;
        if (need != nullptr) {
            return fmt::format("{} {}", pass.name, need);
        }
    }
    return std::nullopt;
}

}  // namespace

std::span<const ExportHost> exportHosts() {
    static const std::vector<ExportHost> hosts = {shadertoyExportHost(), glslViewerExportHost(),
                                                  retroArchExportHost(), webglExportHost()};
    return hosts;
}

const ExportHost& findExportHost(std::string_view name) {
    if (const ExportHost* host = findBy(exportHosts(), name, &ExportHost::name)) {
        return *host;
    }
    throw InputError(fmt::format("unknown host \"{}\"{}", name, suggest(name, namesOfRows(exportHosts()))));
}

const ExportHost* homeOf(const Technique& technique, const ShaderNode& node) {
    const std::shared_ptr<const Effect> effect =
        node.effect && chainOf(technique) == nullptr ? effectOf(technique, node) : nullptr;
    for (const ExportHost& host : exportHosts()) {
        if (effect && host.can.presets == effect->filtersGame && host.isHomeOf != nullptr &&
            host.isHomeOf(*effect)) {
            return &host;
        }
    }
    return nullptr;
}

const ExportHost* requiredHostOf(const Technique& technique, const ShaderNode& node) {
    const ExportHost* home = homeOf(technique, node);
    return home != nullptr && home->can.presets ? home : nullptr;
}

void checkHostRuns(const ExportHost& host, const Technique& technique, const ShaderNode& node) {
    const std::shared_ptr<const Effect> effect = effectOf(technique, node);
    if (chainOf(technique) != nullptr) {
        throw InputError(
            fmt::format("the host {} takes one shader, not a chain; without --host, tune --export writes "
                        "each edited post-process in its own form",
                        host.name));
    }
    if (host.can.presets != (effect && effect->filtersGame)) {
        throw InputError(fmt::format("the host {} runs {} presets of RetroArch", host.name,
                                     host.can.presets ? "only" : "no"));
    }
    if (!host.can.meshes && (!node.effect || !effect)) {
        throw InputError(
            fmt::format("the host {} runs only image shaders, and this is {}", host.name,
                        node.effect ? "the model " + technique.model->name : "a scene of meshes"));
    }
    if (const std::optional<std::string> reason =
            effect ? whyBeyond(host.can, shaderPartsOf(technique, node).front().effect) : std::nullopt) {
        throw InputError(fmt::format("the host {} cannot run {}: {}", host.name, effect->name, *reason));
    }
    if (!host.can.movedWork && technique.stage == Stage::Auto) {
        throw InputError(fmt::format("the host {} cannot run the passes that stage=auto adds", host.name));
    }
    if (!host.can.alpha && technique.keepAlpha == KeepAlpha::On) {
        throw InputError(
            fmt::format("the host {} has an opaque picture, so it takes no keep-alpha=on", host.name));
    }
    if (host.readBack != nullptr) {
        host.readBack(technique, node);
    }
}

std::string exportForHost(const ExportHost& host, const HostExport& job) {
    checkHostRuns(host, job.technique, job.frame.shader);
    return host.write(job);
}

}  // namespace shadelab
