#include "render/renderer_table.hpp"

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "technique/post_chain.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

std::optional<std::string> whyNotOnGl(const Technique& technique) {
    if (const PostChain* chain = chainOf(technique)) {
        return whyNotOnGl(chain->scene);
    }
    const char* scanline = technique.normalize == Normalize::Bisect ? "normalize"
                           : technique.rate == Rate::Segment || technique.rate == Rate::Adaptive1d ? "rate"
                           : technique.fill != Fill::Gradient                                      ? "fill"
                                                                                                   : nullptr;
    if (scanline != nullptr) {
        return spelled(scanline, technique) +
               " works along a scanline, which OpenGL hides; use --renderer cpu";
    }
    if (technique.rate == Rate::Adaptive &&
        (technique.space == Space::Tangent || technique.bake != Bake::Off)) {
        return "on OpenGL rate=adaptive lights its samples from a G-buffer, which cannot hold "
               "the values for each light that " +
               spelled(technique.space == Space::Tangent ? "space" : "bake", technique) +
               " makes at vertices";
    }
    return std::nullopt;
}

std::optional<std::string> whyNotOnCpu(const Technique& technique) {
    if (technique.model->is<WholeShader>()) {
        return "a fragment shader needs a GLSL compiler, which the CPU renderer lacks; use --renderer gl";
    }
    if (eitherModel(technique, [](const Model& model) { return !model.is<BuiltInModel>(); })) {
        return "the CPU renderer has only the built-in models compiled in, and a model from a file needs a "
               "GLSL compiler; use --renderer gl";
    }
    if (technique.precision == Precision::Mediump) {
        return "precision=mediump is a qualifier of GLSL ES; time it with bench --web";
    }
    for (const char* name : {"gather", "share", "prepass", "loops", "constants"}) {
        if (!isDefault(*findOption(name), technique)) {
            return spelled(name, technique) + " changes OpenGL's shaders and passes; use --renderer gl";
        }
    }
    return std::nullopt;
}

}  // namespace

std::span<const RendererRow> rendererTable() {
    static const std::vector<RendererRow> rows = {{RendererKind::Gl, "gl", "OpenGL", whyNotOnGl},
                                                  {RendererKind::Cpu, "cpu", "CPU", whyNotOnCpu}};
    return rows;
}

const RendererRow& rendererRow(RendererKind kind) {
    return *findBy(rendererTable(), kind, &RendererRow::kind);
}

std::vector<std::string> rendererNames() {
    return namesOfRows(rendererTable());
}

RendererKind rendererNamed(std::string_view name) {
    if (const RendererRow* row = findBy(rendererTable(), name, &RendererRow::name)) {
        return row->kind;
    }
    throw InputError("unknown renderer \"" + std::string(name) + '"');
}

std::optional<std::string> whyRefused(const Technique& technique, RendererKind renderer) {
    const std::optional<std::string> reason = whyRefused(technique);
    return reason ? reason : rendererRow(renderer).whyRefused(technique);
}

}  // namespace shadelab
