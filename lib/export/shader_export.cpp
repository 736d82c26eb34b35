#include "export/shader_export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"
#include "export/export_folder.hpp"
#include "export/guide.hpp"
#include "export/requirements.hpp"
#include "export/uniform_lists.hpp"
#include "export/web/player_page.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/images/panorama_file.hpp"
#include "language/declared_inputs.hpp"
#include "render/checks.hpp"
#include "render/renderer_table.hpp"
#include "report/json.hpp"
#include "technique/lookup_tables.hpp"

namespace shadelab {
namespace {

struct ExportedFile {
    std::string name;
    std::string content;
};

// GLSL ES allows nothing before #version, and only plain ASCII in a comment.
std::string withTechnique(std::string shader, std::string technique) {
    std::replace_if(
        technique.begin(), technique.end(), [](char c) { return c < ' ' || c > '~' || c == '\\'; }, '?');
    return shader.insert(shader.find('\n') + 1, "// Technique: " + technique + "\n");
}

// PNG as written here has eight bits, so sixteen go into a binary PPM.
ExportedFile cubeFaceFile(int face, const Technique& technique) {
    const std::string name =
        fmt::format("normalCubeMap-{}-{}", face % 2 == 0 ? "pos" : "neg", "xyz"[face / 2]);
    const int side = technique.cubeFace;
    if (technique.normalize == Normalize::Cube16) {
        std::string ppm = fmt::format("P6\n{0} {0}\n65535\n", side);
        for (const std::uint16_t level : normalCubeFace(face, side, 65535)) {
            ppm.append({static_cast<char>(level >> 8), static_cast<char>(level & 0xff)});
        }
        return {name + ".ppm", ppm};
    }
    const std::vector<std::uint16_t> levels = normalCubeFace(face, side, 255);
    Image image({side, side});
    auto level = levels.begin();
    for (Rgba8& pixel : image.pixels) {
        for (std::uint8_t* channel : {&pixel.r, &pixel.g, &pixel.b}) {
            *channel = static_cast<std::uint8_t>(*level++);
        }
    }
    return {name + ".png", encodePng(image)};
}

std::vector<ExportedFile> lookupFiles(const Technique& technique, std::span<const float> tableRows) {
    std::vector<ExportedFile> files;
    if (technique.power == "table") {
        const std::vector<std::uint8_t> table = powerTable(tableRows, technique.tableEntries);
        Image image({technique.tableEntries, static_cast<int>(tableRows.size())});
        std::transform(table.begin(), table.end(), image.pixels.begin(), [](std::uint8_t level) {
            return Rgba8{level, level, level};
        });
        files.push_back({"powerTableMap.png", encodePng(image)});
    }
    if (technique.normalize == Normalize::Cube8 || technique.normalize == Normalize::Cube16) {
        for (int face = 0; face < 6; ++face) {
            files.push_back(cubeFaceFile(face, technique));
        }
    }
    return files;
}

// A float map starts with its bottom row, and a viewer should show it as the channel has it.
FloatImage withRowsReversed(const FloatImage& image) {
    FloatImage reversed(image.size);
    for (int y = 0; y < image.size.height; ++y) {
        std::copy_n(&image.at(0, y), image.size.width, &reversed.at(0, image.size.height - 1 - y));
    }
    return reversed;
}

Json vectorJson(const glm::vec3& v) {
    return Json::array({v.x, v.y, v.z});
}

// Scripts pack these members in order and then pad, so the last is there only if the shaders read it.
Json lightJson(const ShaderLight& light, bool withRange) {
    Json json = Json::object({{"position", vectorJson(light.position)},
                              {"positional", light.positional},
                              {"color", vectorJson(light.color)},
                              {"cosCutoff", light.cosCutoff},
                              {"axis", vectorJson(light.axis)},
                              {"exponent", light.exponent},
                              {"attenuation", vectorJson(light.attenuation)},
                              {"tag", light.tag},
                              {"ambient", vectorJson(light.ambient)}});
    return withRange ? json.set("inverseSquaredRange", light.inverseSquaredRange) : json;
}

Json programInputsJson(const PlannedProgram& program) {
    const auto inputJson = [](const DeclaredInput& input) {
        Json json =
            Json::object({{"name", input.name}, {"kind", kindName(input.kind)}, {"type", input.type}});
        if (input.location) {
            json.set("location", *input.location);
        }
        return json.set("description", input.help);
    };
    return programJson(program).set("inputs", Json::arrayOf(declaredInputs(program.sources), inputJson));
}

Json uniformsJson(std::span<const PassUniform> uniforms, const glsl::Names& declared) {
    Json json = Json::object();
    for (const PassUniform& uniform : uniforms) {
        if (declared.contains(uniform.name)) {
            json.set(uniform.name, Json::arrayOf(uniform.values));
        }
    }
    return json;
}

Json drawJson(const FramePlan& plan, const Frame& frame, std::size_t index,
              std::span<const PassUniform> uniforms, std::span<const glsl::Names> inputsOfPrograms) {
    const Draw& draw = frame.draws[index];
    const std::size_t surface = plan.drawSurfaces[index][levelOfDetail(frame, draw, plan.base.technique)];
    std::vector<std::size_t> programs;
    glsl::Names declared;
    for (const PlannedPass& pass : plan.passes) {
        const auto program = pass.programs[pass.geometry == PlannedPass::Geometry::Screen ? 0 : surface];
        const bool isOthers = pass.geometry == PlannedPass::Geometry::Screen &&
                              plan.programs[*program].spec &&
                              plan.programs[*program].spec->surface.model != plan.surfaces[surface].model;
        if (program && !isOthers && (programs.empty() || programs.back() != *program)) {
            programs.push_back(*program);
            declared.insert(inputsOfPrograms[*program].begin(), inputsOfPrograms[*program].end());
        }
    }
    return Json::object(
        {{"material", draw.material.name},
         {"programs", Json::arrayOf(programs, [&](std::size_t p) { return Json(plan.programs[p].name); })},
         {"cull_back_faces", draw.cullsBackFaces},
         {"mirrored", draw.mirrored},
         {"uniforms", uniformsJson(uniforms, declared)}});
}

}  // namespace

std::vector<std::filesystem::path> exportShaders(const Frame& frame, Size size, const Technique& technique,
                                                 Dialect dialect, const std::filesystem::path& folder) {
    OutputFolder output = openExportFolder(folder);
    std::vector<std::filesystem::path> files =
        exportShaders(frame, size, technique, dialect, folder, output.sink());
    output.write();
    return files;
}

std::vector<std::filesystem::path> exportShaders(const Frame& frame, Size size, const Technique& technique,
                                                 Dialect dialect, const std::filesystem::path& folder,
                                                 const FileSink& sink) {
    if (const std::optional<std::string> reason = whyRefused(technique, RendererKind::Gl)) {
        throw InputError(
            fmt::format("technique \"{}\" has no shaders to export: {}", toString(technique), *reason));
    }
    checkDrawable(technique, frame);
    if (frame.draws.empty() && !frame.shader.effect) {
        throw InputError("the scene has no meshes, so there are no shaders to export");
    }
    const FramePlan plan =
        planFrame(frame, technique,
                  {.size = size, .dialect = dialect, .encodesSrgb = frame.encoding == Encoding::Srgb});
    for (const std::string& sentence : exceededMinimums(plan)) {
        warn(sentence);
    }
    if (technique.precision == Precision::Mediump && dialect != Dialect::Glsl300Es) {
        warn("only GLSL ES has precision=mediump; export it with --glsl 300es");
    }
    std::vector<ExportedFile> files;
    std::vector<glsl::Names> inputs;
    glsl::Names allInputs;
    for (const PlannedProgram& program : plan.programs) {
        files.push_back(
            {program.name + ".vert", withTechnique(program.sources.vertex.text, toString(technique))});
        files.push_back(
            {program.name + ".frag", withTechnique(program.sources.fragment.text, toString(technique))});
        inputs.emplace_back();
        for (const DeclaredInput& input : declaredInputs(program.sources)) {
            inputs.back().insert(input.name);
            allInputs.insert(input.name);
        }
    }
    std::vector<ShaderLight> lights;
    packLights(frame, plan.base.lights, lights);
    lights.resize(plan.base.lights.slots.size());  // Without the blank one.
    const UniformLists uniforms(plan, frame, frame.seconds);
    Json draws = Json::array();
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        draws.push(drawJson(plan, frame, index, uniforms.ofDraws[index], inputs));
    }

    std::vector<std::string> textures;
    for (const ExportedFile& file : lookupFiles(plan.base.technique, powerTableRows(frame))) {
        textures.push_back(file.name);
        files.push_back(file);
    }
    if (allInputs.contains("environmentTexel")) {
        textures.emplace_back("environmentMap.pfm");
        files.push_back({textures.back(), encodePfm(frame.environment.map->atlas)});
    }
    for (const Channel* channel : channelImagesOf(plan)) {
        files.push_back({channelFileName(plan, *channel),
                         channel->floats ? encodePfm(withRowsReversed(channel->floats->front()))
                                         : encodePng(*channel->image, true)});
    }
    files.push_back(
        {"inputs.json", Json::document({{"technique", toString(technique)},
                                        {"size", toString(size)},
                                        {"extensions", Json::arrayOf(neededExtensions(plan))},
                                        {"programs", Json::arrayOf(plan.programs, programInputsJson)},
                                        {"textures", Json::arrayOf(textures)},
                                        {"lights", Json::arrayOf(lights,
                                                                 [&](const ShaderLight& light) {
                                                                     return lightJson(
                                                                         light, plan.base.lights.ranges);
                                                                 })},
                                        {"uniforms", uniformsJson(uniforms.ofFrame, allInputs)},
                                        {"draws", draws}})
                            .dump()});
    files.push_back({"frame.json", frameJson(plan).dump()});
    // Not README.md: the folder may be the root of a user's project.
    files.push_back({"inputs.md", exportGuide(plan, textures)});
    files.push_back({playerPageNameIn(folder), playerPage(frame, size, technique)});

    std::vector<std::filesystem::path> written;
    for (const ExportedFile& file : files) {
        written.push_back(folder / file.name);
        sink(written.back(), file.content);
    }
    return written;
}

}  // namespace shadelab
