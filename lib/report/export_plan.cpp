#include "report/export_plan.hpp"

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

    const bool tinted = std::any_of(frame.draws.begin(), frame.draws.end(), [&](const Draw& draw) {
        return interpolatesTint(surfaceFeatures(draw, technique, modelFor(frame, draw, technique)));
    });
    for (const Draw& draw : frame.draws) {
        ShaderSpec spec = base;
        spec.surface = surfaceFeatures(draw, technique, modelFor(frame, draw, technique));
        std::vector<std::size_t>& used = draws.emplace_back().programs;
        if (spec.surface.baked) {
            used.push_back(add(specForPass(spec, Pass::Bake)));
        }
        if (technique.rate == Rate::Adaptive) {
            used.push_back(add(specForPass(spec, Pass::Guide)));
            used.push_back(add(latticeSpec(base, *spec.surface.model, tinted)));
        }
        if (drawsDepthFirst(technique, base.lights)) {
            used.push_back(add(specForPass(spec, Pass::Depth)));
        }
        spec.encodesSrgb = frame.encoding == Encoding::Srgb;
        if (spec.surface.adaptive) {
            used.push_back(add(specForPass(spec, Pass::Interpolate)));
        }
        used.push_back(add(spec));

        // The object's other level of detail, for when it crosses far-from.
        if (technique.farModel) {
            const bool isFar = spec.surface.model != technique.model.get();
            spec.surface = surfaceFeatures(draw, technique, isFar ? *technique.model : *technique.farModel);
            add(spec);
        }
    }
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
