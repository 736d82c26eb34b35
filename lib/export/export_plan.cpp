#include "export/export_plan.hpp"

#include <algorithm>

namespace shadelab {

const char* passName(Pass pass) {
    switch (pass) {
        case Pass::Depth:
            return "depth";
        case Pass::Bake:
            return "bake";
        case Pass::Guide:
            return "guide";
        case Pass::Lattice:
            return "lattice";
        case Pass::Interpolate:
            return "interpolate";
        default:
            return "shader";
    }
}

ExportPlan::ExportPlan(const Frame& frame, const Technique& technique, Dialect dialect) {
    base.technique = technique;
    base.dialect = dialect;
    arrangeLights(frame, technique, base.lights);

    std::vector<const Model*> models = {technique.model.get()};
    if (technique.farModel) {
        models.push_back(technique.farModel.get());
    }
    bool tinted = false;
    for (const Draw& draw : frame.draws) {
        for (const Model* model : models) {
            tinted = tinted || interpolatesTint(surfaceFeatures(draw, technique, *model));
        }
    }
    // Both levels of detail are exported, for when an object crosses far-from.
    for (const Draw& draw : frame.draws) {
        ExportedDraw& exported = draws.emplace_back();
        for (const Model* model : models) {
            std::vector<std::size_t> used =
                addPasses(surfaceFeatures(draw, technique, *model), tinted, frame.encoding);
            if (model == &modelFor(frame, draw, technique)) {
                exported.programs = std::move(used);
            }
        }
    }
}

std::vector<std::size_t> ExportPlan::addPasses(const SurfaceFeatures& surface, bool tinted,
                                               Encoding encoding) {
    ShaderSpec spec = base;
    spec.surface = surface;
    std::vector<std::size_t> used;
    if (surface.baked) {
        used.push_back(add(specForPass(spec, Pass::Bake)));
    }
    if (base.technique.rate == Rate::Adaptive) {
        used.push_back(add(specForPass(spec, Pass::Guide)));
        used.push_back(add(latticeSpec(base, *surface.model, tinted)));
    }
    if (drawsDepthFirst(base.technique, base.lights)) {
        used.push_back(add(specForPass(spec, Pass::Depth)));
    }
    spec.encodesSrgb = encoding == Encoding::Srgb;
    if (surface.adaptive) {
        used.push_back(add(specForPass(spec, Pass::Interpolate)));
    }
    used.push_back(add(spec));
    return used;
}

std::size_t ExportPlan::add(const ShaderSpec& spec) {
    const auto same = std::find_if(programs.begin(), programs.end(), [&](const ExportedProgram& program) {
        return program.spec.pass == spec.pass && program.spec.surface == spec.surface;
    });
    if (same != programs.end()) {
        return static_cast<std::size_t>(same - programs.begin());
    }
    const ShaderSources sources = assembleShaders(spec);
    int ordinal = 1;
    for (std::size_t index = 0; index < programs.size(); ++index) {
        const ShaderSources& known = programs[index].sources;
        if (known.vertex.text == sources.vertex.text && known.fragment.text == sources.fragment.text) {
            return index;
        }
        ordinal += programs[index].spec.pass == spec.pass ? 1 : 0;
    }
    const std::string suffix = ordinal == 1 ? "" : "-" + std::to_string(ordinal);
    programs.push_back({passName(spec.pass) + suffix, spec, sources, declaredInputs(sources)});
    return programs.size() - 1;
}

}  // namespace shadelab
