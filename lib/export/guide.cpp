#include "export/guide.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "core/size_text.hpp"
#include "core/text.hpp"
#include "export/requirements.hpp"
#include "export/size_rules.hpp"
#include "hosts/web_module.hpp"
#include "language/declared_inputs.hpp"
#include "report/escape.hpp"
#include "report/text_table.hpp"

namespace shadelab {
namespace {

const char* nameOf(PlannedPass::Geometry geometry) {
    return std::array{"meshes", "screen", "vertices"}.at(static_cast<std::size_t>(geometry));
}

const char* nameOf(PlannedPass::DepthTest test) {
    return std::array{"off", "less", "less-or-equal"}.at(static_cast<std::size_t>(test));
}

const char* nameOf(PlannedPass::Blend blend) {
    return std::array{"off", "add-alpha", "premultiplied", "filtered"}.at(static_cast<std::size_t>(blend));
}

// Whether the picture encodes is left to the host.
const char* formatNameOf(const FramePlan& plan, std::size_t target) {
    return plan.isPicture(target) ? "RGBA8"
                                  : web_module::nameIn(web_module::kFormats, plan.targets[target].format);
}

const char* filterNameOf(const Channel& channel) {
    return web_module::nameIn(web_module::kFilters, channel.filter.value_or(Channel::Filter::Mipmap));
}

const char* wrapNameOf(const Channel& channel) {
    return wrapName(channel.wrap.value_or(Wrap::Repeat));
}

Json inputJson(const FramePlan& plan, const PassInput& input) {
    Json json = Json::object({{"sampler", input.sampler}});
    if (input.isOfMaterial) {
        return json.set("source", input.channel.value().source);
    }
    if (input.compares) {
        json.set("compare", true);
    }
    if (input.image() != nullptr) {
        json.set("image", channelFileName(plan, *input.channel))
            .set("kind", web_module::nameIn(web_module::kChannelKinds, input.channel->kind))
            .set("flip", input.channel->flips)
            .set("srgb", input.channel->encoding == Encoding::Srgb);
    } else {
        json.set("target", plan.targets[input.target].name)
            .set("layer", input.layer == PassInput::kDepth ? Json("depth") : Json(input.layer))
            .set("previous", input.framesAgo > 0)
            .set("frames_ago", input.framesAgo);
    }
    if (input.channel) {
        json.set("filter", filterNameOf(*input.channel)).set("wrap", wrapNameOf(*input.channel));
    }
    if (input.channel && input.channel->hasBorder) {
        json.set("border", true);
    }
    if (input.channel && input.channel->hasNearestMipmaps) {
        json.set("nearest_mipmaps", true);
    }
    return json;
}

std::string inputSummary(const FramePlan& plan, const PassInput& input) {
    if (input.isOfMaterial) {
        return fmt::format("each draw's `{}`", input.channel.value().source);
    }
    const std::string& target = plan.targets[input.target].name;
    const std::string when = input.framesAgo > 1    ? fmt::format(" as it was {} frames ago", input.framesAgo)
                             : input.framesAgo == 1 ? " as the last frame left it"
                                                    : "";
    if (input.layer == PassInput::kDepth) {
        return fmt::format("the depth of `{}`{}{}", target, when,
                           input.compares ? ", compared by LEQUAL" : "");
    }
    if (!input.channel) {
        return fmt::format("layer {} of `{}`{}", input.layer, target, when);
    }
    const Channel& channel = *input.channel;
    return fmt::format(
        "`{}`{}{}{}, with filter {} and wrap {}", channel.image ? channelFileName(plan, channel) : target,
        input.layer > 0 ? fmt::format(", layer {}", input.layer) : when,
        !channel.image                         ? ""
        : channel.kind != Channel::Kind::Image ? ", whose faces or slices are squares in a column"
        : channel.flips                        ? ", bottom row first"
                                               : ", top row first",
        channel.encoding == Encoding::Srgb ? ", as sRGB" : "", filterNameOf(channel), wrapNameOf(channel));
}

Json passJson(const FramePlan& plan, const PlannedPass& pass) {
    const glm::mat4 clipTransform = clipTransformOf(plan, pass);
    Json uniforms = Json::object();
    for (const PassUniform& uniform : pass.uniforms) {
        uniforms.set(uniform.name, Json::arrayOf(uniform.values));
    }
    Json bindings = Json::object();
    for (const PassParameter& bound : pass.parameters) {
        if (bound.source) {
            bindings.set(bound.parameter.uniform, bound.parameter.source);
        }
    }
    const auto nameJson = [&](const std::optional<std::size_t>& index) {
        return index ? Json(plan.programs[*index].name) : Json();
    };
    return Json::object(
        {{"description", pass.help},
         {"draws", nameOf(pass.geometry)},
         {"quad", pass.isQuad},
         {"target", plan.targets[pass.target].name},
         {"clear", pass.clears},
         {"depth_test", nameOf(pass.depthTest)},
         {"depth_write", pass.writesDepth},
         {"color_write", pass.writesColor},
         {"blend", nameOf(pass.blend)},
         {"clip_transform", Json::arrayOf(std::span(&clipTransform[0].x, 16))},
         {"textures", Json::arrayOf(pass.inputs, [&](const auto& input) { return inputJson(plan, input); })},
         {"uniforms", uniforms},
         {"bindings", bindings},
         {"face", pass.face},
         {"sized_uniforms", sizedUniformsJson(plan, pass)},
         {"lattice_spacing", pass.view.latticeSpacing},
         {"carries_state", pass.carriesState},
         {"mipmaps", pass.makesMipmaps},
         {"once", pass.isStill},
         {"programs", Json::arrayOf(pass.programs, nameJson)}});
}

std::string passSummary(const FramePlan& plan, const PlannedPass& pass) {
    std::vector<std::string> programs;
    for (std::size_t index = 0; index < plan.programs.size(); ++index) {
        if (std::find(pass.programs.begin(), pass.programs.end(), index) != pass.programs.end()) {
            programs.push_back('`' + plan.programs[index].name + '`');
        }
    }
    std::string text = fmt::format("{} on the {}. {}", programs.empty() ? "Nothing" : join(programs, " or "),
                                   nameOf(pass.geometry), pass.help);
    if (pass.geometry != PlannedPass::Geometry::Vertices) {
        text += fmt::format("\n   - Into `{}`{}, with depth test {}{}{}.", plan.targets[pass.target].name,
                            pass.clears ? ", cleared first" : "", nameOf(pass.depthTest),
                            pass.writesDepth ? "" : " and no depth writes",
                            pass.writesColor ? "" : " and no colour writes");
    }
    text += pass.isQuad ? "\n   - Draw a triangle strip of four vertices, with no attributes." : "";
    if (plan.targets[pass.target].textureSize) {
        text += fmt::format("\n   - The viewport is a corner of a texture of {}.",
                            toString(plan.textureSizeOf(pass.target)));
    }
    if (pass.blend == PlannedPass::Blend::Filtered && plan.base.dialect == Dialect::Glsl300Es) {
        text +=
            "\n   - Draw each side twice: with `drawsFilter` true, blend with ZERO and SRC_COLOR; then with "
            "it false, blend with ONE and ONE. The lab blends linear light, in a framebuffer that encodes "
            "sRGB itself.";
    } else if (pass.blend != PlannedPass::Blend::Off) {
        text += fmt::format(
            "\n   - Blend with ONE and {}. The lab blends linear light, in a framebuffer that encodes sRGB "
            "itself.",
            pass.blend == PlannedPass::Blend::Filtered ? "SRC1_COLOR" : "ONE_MINUS_SRC_ALPHA");
    }
    for (const PassInput& input : pass.inputs) {
        text += fmt::format("\n   - `{}` is {}.", input.sampler, inputSummary(plan, input));
    }
    for (const PassUniform& uniform : pass.uniforms) {
        text += fmt::format("\n   - `{}` is {}.", uniform.name, fmt::join(uniform.values, ", "));
    }
    for (const PassParameter& bound : pass.parameters) {
        text += bound.source
                    ? fmt::format("\n   - `{}` is `{}`.", bound.parameter.uniform, bound.parameter.source)
                    : "";
    }
    text += pass.isStill ? "\n   - It is the same in every frame, so draw it again only for a new size." : "";
    return text + (pass.makesMipmaps ? "\n   - Then generate the target's mipmaps." : "");
}

// What the host does to meshes and lights before the passes.
std::vector<std::string> preparationSteps(const Technique& technique) {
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
    if (technique.gather != Gather::Off) {
        steps.emplace_back(
            "Once, for meshes whose program gathers lights, halve the edges along which light changes fast: "
            "near point lights, and where a glossy surface curves. Do not normalize the new normals and "
            "tangents.");
    }
    if (freezesMaterials(technique)) {
        steps.emplace_back(
            "Give each material its own program: its diffuse, specular and ambient colours, shininess, "
            "roughness and metalness are frozen as constants in the code.");
    }
    if (freezesLights(technique)) {
        steps.emplace_back(
            "Export again if the lights are changed. One that did not move may be frozen as a `Light(...)` "
            "in `addLights`. Values that all lights of a kind had in common are frozen in functions such as "
            "`readPointLight`.");
    }
    if (technique.farModel) {
        steps.push_back(fmt::format("Past a distance of {}, give an object the far model's programs.",
                                    technique.farFrom));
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

std::string surfaceSummary(const SurfaceFeatures& surface) {
    std::vector<std::string> parts = {"model " + escapeMarkdown(surface.model->name)};
    for (const auto& [present, text] : {std::pair(surface.maps[kColorMap], "a texture"),
                                        {surface.maps[kNormalMap], "a normal map"},
                                        {surface.vertexColors, "vertex colours"},
                                        {surface.cutout, "an alpha cut-out"},
                                        {surface.gathers, "gathered point lights"},
                                        {surface.shares, "point lights shared in quads"},
                                        {surface.coated, "a clear coat"},
                                        {surface.transmits, "transmission"},
                                        {surface.fades, "alpha blending"},
                                        {surface.unlit, "no lighting"},
                                        {surface.twoSided, "both sides lit"}}) {
        if (present) {
            parts.emplace_back(text);
        }
    }
    if (const std::optional<FrozenMaterial>& frozen = surface.frozen) {
        parts.push_back(fmt::format("the frozen diffuse colour ({}, {}, {})", frozen->diffuse.r,
                                    frozen->diffuse.g, frozen->diffuse.b));
    }
    if (surface.fixedShininess >= 0) {
        parts.push_back(fmt::format("shininess {}", surface.fixedShininess));
    }
    return "For " + join(parts, ", ") + ".";
}

}  // namespace

const char* wrapName(Wrap wrap) {
    return web_module::nameIn(web_module::kWraps, wrap);
}

std::vector<const Channel*> channelImagesOf(const FramePlan& plan) {
    std::vector<const Channel*> images;
    glsl::Names sources;
    for (const PlannedPass& pass : plan.passes) {
        for (const PassInput& input : pass.inputs) {
            if (input.image() != nullptr && sources.insert(input.image()->source).second) {
                images.push_back(input.image());
            }
        }
    }
    return images;
}

std::string channelFileName(const FramePlan& plan, const Channel& channel) {
    const std::vector<const Channel*> images = channelImagesOf(plan);
    return fmt::format("texture-{}.{}",
                       std::ranges::find(images, channel.source, &Channel::source) - images.begin() + 1,
                       channel.floats ? "pfm" : "png");
}

Json programJson(const PlannedProgram& program) {
    return Json::object(
        {{"name", program.name}, {"vertex", program.name + ".vert"}, {"fragment", program.name + ".frag"}});
}

Json frameJson(const FramePlan& plan) {
    Json targets = Json::array();
    for (std::size_t index = 0; index < plan.targets.size(); ++index) {
        const PlannedTarget& target = plan.targets[index];
        targets.push(Json::object(
            {{"name", target.name},
             {"width", plan.sizes[index].width},
             {"height", plan.sizes[index].height},
             {"width_rule", lengthRuleJson(target.size.width, plan.targets)},
             {"height_rule", lengthRuleJson(target.size.height, plan.targets)},
             {"texture_rules",
              !target.textureSize
                  ? Json()
                  : Json::object({{"width", lengthRuleJson(target.textureSize->width, plan.targets)},
                                  {"height", lengthRuleJson(target.textureSize->height, plan.targets)}})},
             {"format", formatNameOf(plan, index)},
             {"layers", target.layers},
             {"depth", target.depth != PlannedTarget::Depth::None},
             {"sampled_depth", target.depth == PlannedTarget::Depth::Sampled},
             {"filter", target.filtersLinearly ? "linear" : "nearest"},
             {"rectangle", target.isRectangle && plan.base.dialect != Dialect::Glsl300Es},
             {"cube", target.isCube},
             {"background",
              !target.background ? Json() : Json(target.background == Encoding::Srgb ? "encoded" : "linear")},
             {"double_buffered", target.history > 0},
             {"history", target.history}}));
    }
    const auto drawJson = [](const std::array<std::size_t, 2>& surfaces) {
        return Json::object({{"surface", surfaces[0]}, {"far_surface", surfaces[1]}});
    };
    return Json::document(
        {{"technique", toString(plan.technique)},
         {"targets", targets},
         {"programs", Json::arrayOf(plan.programs, programJson)},
         {"draws", Json::arrayOf(plan.drawSurfaces, drawJson)},
         {"passes", Json::arrayOf(plan.passes, [&](const auto& pass) { return passJson(plan, pass); })}});
}

std::string exportGuide(const FramePlan& plan, const std::vector<std::string>& textures) {
    const std::size_t lights = plan.base.lights.slots.size();
    std::string text = fmt::format(
        "# Shaders for {}\n\nExported by shadelab, {}. `frame.json` has the passes, and the script in the "
        "HTML file plays them.\n\n## How the passes connect\n\n",
        escapeMarkdown(toString(plan.technique)),
        plan.surfaces.empty()
            ? fmt::format("for an image shader at {}. `inputs.json` lists the same inputs, and under "
                          "`uniforms` the values that no pass sets",
                          toString(plan.sizes.front()))
            : fmt::format("for a scene with {} light{}. `inputs.json` lists the same inputs, with their "
                          "values in that scene: "
                          "the lights, in the order that the shaders expect, and each draw's uniforms",
                          lights, lights == 1 ? "" : "s"));
    std::vector<std::string> steps = preparationSteps(plan.base.technique);
    for (const PlannedPass& pass : plan.passes) {
        steps.push_back(passSummary(plan, pass));
    }
    for (std::size_t index = 0; index < steps.size(); ++index) {
        text += fmt::format("{}. {}\n", index + 1, steps[index]);
    }
    TextTable targets{{{"Target"}, {"Size"}, {"Layers"}, {"Notes"}}};
    for (std::size_t index = 0; index < plan.targets.size(); ++index) {
        const PlannedTarget& target = plan.targets[index];
        targets.rows.push_back({target.name, toString(plan.sizes[index]),
                                fmt::format("{} of {}{}", target.layers, formatNameOf(plan, index),
                                            target.depth == PlannedTarget::Depth::None ? "" : ", and depth"),
                                target.help});
    }
    text +=
        plan.surfaces.empty()
            ? "\nEvery target starts at zero, and the picture takes the colours with no sRGB encoding.\n\n"
            : "\nA mirrored mesh has clockwise front faces.\n\n";
    text += toMarkdown(targets) + sizesGuide(plan);
    const std::vector<std::string> extensions = neededExtensions(plan);
    text += "\n## What the device needs\n\n- Extensions: " +
            (extensions.empty() ? "none" : escapeMarkdown(join(extensions, ", "))) + ".\n";
    for (const std::string& sentence : exceededMinimums(plan)) {
        text += "- Check its limits: " + sentence + ".\n";
    }
    if (!textures.empty()) {
        text += "\n## Look-up textures\n\nUpload each as it is, first row first, with no sRGB decoding.\n\n";
        for (const std::string& texture : textures) {
            text += "- `" + texture + "`\n";
        }
    }
    for (const PlannedProgram& program : plan.programs) {
        text += fmt::format("\n## {0}.vert and {0}.frag\n\n", program.name);
        if (program.spec && program.spec->pass == Pass::Shade) {
            text += surfaceSummary(program.spec->surface) + "\n\n";
        }
        TextTable table{{{"Input"}, {"Type"}, {"Supplied as"}, {"Meaning"}}};
        for (const DeclaredInput& input : declaredInputs(program.sources)) {
            const std::string location = input.location ? " " + std::to_string(*input.location) : "";
            table.rows.push_back({input.name, input.type, kindName(input.kind) + location, input.help});
        }
        text += toMarkdown(table);
    }
    return text;
}

}  // namespace shadelab
