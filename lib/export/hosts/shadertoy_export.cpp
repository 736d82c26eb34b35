#include "core/error.hpp"
#include "export/hosts/host_table.hpp"
#include "hosts/effect_file.hpp"

namespace shadelab {
namespace {

Technique readTabsBack(const Technique& technique, const ShaderNode& node) {
    if (technique.rate != Rate::Pixel || !effectOf(technique, node)->listsAllInputs) {
        throw InputError("the host shadertoy takes only its own JSON, at rate=pixel");
    }
    return technique;
}

std::string writeForShadertoy(const HostExport& job) {
    saveEffect(*effectOf(job.technique, job.frame.shader), job.folder / "tuned.json", job.sink);
    return "The tabs are in tuned.json.\n";
}

bool isFromShadertoy(const Effect& effect) {
    return effect.listsAllInputs || glsl::wordsIn(effect.passes.back().fragment.text).contains("mainImage");
}

}  // namespace

ExportHost shadertoyExportHost() {
    return {.name = "shadertoy",
            .help = "tuned.json, and each tab as a file to paste. It may use the free buffers.",
            .can = {.passes = 5,
                    .sizes = false,
                    .formats = false,
                    .depthTest = false,
                    .history = 1,
                    .meshes = false},
            .file = "tuned.json",
            .write = writeForShadertoy,
            .readBack = readTabsBack,
            .isHomeOf = isFromShadertoy};
}

}  // namespace shadelab
