#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "export/export_plan.hpp"
#include "report/escape.hpp"
#include "report/text_table.hpp"

namespace shadelab {
namespace {

bool hasPass(const ExportPlan& plan, Pass pass) {
    return std::any_of(plan.programs.begin(), plan.programs.end(),
                       [&](const ExportedProgram& program) { return program.spec.pass == pass; });
}

std::vector<std::string> preparationSteps(const ExportPlan& plan) {
    const Technique& technique = plan.base.technique;
    std::vector<std::string> steps;
    if (technique.normalize == Normalize::Spherical) {
        steps.emplace_back("Give each triangle three vertices of its own, drawn in order from vertex 0.");
    }
    if (technique.rate == Rate::Flat) {
        steps.emplace_back("Make each triangle end with a vertex that no other triangle ends with.");
    }
    if (technique.bake == Bake::Occlusion) {
        steps.emplace_back("Once, find which static lights reach each vertex, for `aLightsSeen`.");
    }
    if (hasPass(plan, Pass::Bake)) {
        steps.emplace_back(
            "Once, and again when a static light, mesh or material changes, draw each static mesh's vertices "
            "as points with `bake`, capturing `bakedFront` and `bakedBack` by transform feedback. They "
            "become `aBaked` and `aBakedBack`.");
    }
    if (technique.rate == Rate::Split) {
        steps.emplace_back(
            "In each frame, split triangles where highlights cross them. Without that, this is "
            "`rate=vertex`.");
    }
    if (listsLights(technique)) {
        steps.emplace_back(
            "In each frame, decide which lights reach each cluster of triangles, and write the lists to "
            "`lightListMap` as the comment above it says. The list at address 0 holds every light; a mesh's "
            "lists start at `firstLightList`. To begin with, give every vertex `aCluster` 0 and use that "
            "first list: the picture is right, only no faster.");
    }
    return steps;
}

std::vector<std::string> drawingSteps(const ExportPlan& plan) {
    const Technique& technique = plan.base.technique;
    std::vector<std::string> steps;
    if (hasPass(plan, Pass::Lattice)) {
        steps.push_back(fmt::format(
            "Choose f = `finestSpacing`: 2, or for a large picture 4 (but at most {0}). Draw the scene with "
            "`guide`, with a depth test, into RGBA32F textures of n * {0} / f + 1 texels a side, where n = "
            "ceil((pixels - 1) / {0}); clear the first to 0. Put the centre of pixel f * i on texel i: clip "
            "x becomes (x * pixels + w * (pixels + f - 1)) / (f * texels) - w, and likewise y. `drawId` "
            "numbers the draws from 1; it is 0 for a draw that has no `interpolate`.",
            technique.step));
        steps.push_back(fmt::format(
            "For each s from {0} down to f, halving, draw `lattice` over RGBA32F textures of n * {0} / s + 1 "
            "texels a side, with `nextSpacing` = s and `spacing` = 2s. Its outputs `nextLight`, `nextShape`, "
            "`nextDetail` and `nextUntinted` are the next pass's `lightMap`, `shapeMap`, `detailMap` and "
            "`untintedMap`. The first pass has `isCoarsest` set, and reads textures of zeros.",
            technique.step));
    }
    if (hasPass(plan, Pass::Depth)) {
        steps.emplace_back(
            "Draw the scene with `depth` and colour writes off, then set the depth test to less-or-equal.");
    }
    if (hasPass(plan, Pass::Interpolate)) {
        steps.emplace_back(
            "Draw each mesh that has one with its `interpolate`, which reads the last lattice with `spacing` "
            "= f and `nextSpacing` = 1. Keep the depth test at less, so that the next step lights only the "
            "pixels that this one discards.");
    }
    steps.emplace_back("Draw each mesh with its `shader`. A mirrored mesh has clockwise front faces.");
    if (technique.farModel) {
        steps.back() +=
            fmt::format(" Past a distance of {}, an object takes the far model's.", technique.farFrom);
    }
    return steps;
}

std::string surfaceSummary(const SurfaceFeatures& surface) {
    std::vector<std::string> parts = {"model " + escapeMarkdown(surface.model->name)};
    for (const auto& [present, text] : {std::pair(surface.textured, "a texture"),
                                        {surface.bumped, "a normal map"},
                                        {surface.vertexColors, "vertex colours"},
                                        {surface.cutout, "an alpha cut-out"},
                                        {surface.twoSided, "both sides lit"}}) {
        if (present) {
            parts.emplace_back(text);
        }
    }
    if (surface.fixedShininess >= 0) {
        parts.push_back(fmt::format("shininess {}", surface.fixedShininess));
    }
    return "For " + join(parts, ", ") + ".";
}

}  // namespace

std::string exportGuide(const ExportPlan& plan, const std::vector<ExportedFile>& textures) {
    std::string text = fmt::format(
        "# Shaders for {}\n\nExported by shadelab, for a scene with {} light{}. `inputs.json` lists the same "
        "inputs, with their values in that scene: the lights, in the order that the shaders expect, and each "
        "draw's uniforms.\n\n## How the passes connect\n\n",
        escapeMarkdown(toString(plan.base.technique)), plan.base.lights.slots.size(),
        plan.base.lights.slots.size() == 1 ? "" : "s");
    int number = 0;
    for (const std::vector<std::string>& steps : {preparationSteps(plan), drawingSteps(plan)}) {
        for (const std::string& step : steps) {
            text += fmt::format("{}. {}\n", ++number, step);
        }
    }
    if (!textures.empty()) {
        text += "\n## Look-up textures\n\nUpload each as it is, first row first, with no sRGB decoding.\n\n";
        for (const ExportedFile& texture : textures) {
            text += "- `" + texture.name + "`\n";
        }
    }
    for (const ExportedProgram& program : plan.programs) {
        text += fmt::format("\n## {0}.vert and {0}.frag\n\n", program.name);
        if (program.spec.pass == Pass::Shade) {
            text += surfaceSummary(program.spec.surface) + "\n\n";
        }
        TextTable table{{{"Input"}, {"Type"}, {"Supplied as"}, {"Meaning"}}};
        for (const DeclaredInput& input : program.inputs) {
            const std::string location = input.location ? " " + std::to_string(*input.location) : "";
            table.rows.push_back({input.name, input.type, kindName(input.kind) + location, input.help});
        }
        text += toMarkdown(table);
    }
    return text;
}

}  // namespace shadelab
