// Any input may be refused with an InputError. Another exception, a sanitizer's report, or a result that
// breaks its type's promises is a failure.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <glm/geometric.hpp>
#include <map>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/images/panorama_file.hpp"
#include "io/models/model_file.hpp"
#include "language/unified_diff.hpp"
#include "measure/profile/doubling.hpp"
#include "measure/regression/suite.hpp"
#include "report/bench_json.hpp"
#include "scene/tangents.hpp"
#include "scenefile/scene_file.hpp"
#include "shadergen/frame_plan.hpp"
#include "technique/merl_file.hpp"
#include "technique/technique.hpp"
#include "tune/source/switchable_code.hpp"

namespace shadelab {
namespace {

using FuzzTarget = void (*)(const std::string& input);

FuzzTarget chosenTarget = nullptr;
/// Holds the files that inputs refer to.
std::filesystem::path folder;

void require(bool holds, const char* promise) {
    if (!holds) {
        std::fprintf(stderr, "broken promise: %s\n", promise);
        std::abort();
    }
}

/// Without waiting for the disk, as writeFile would, or truncating a file does on some systems.
std::filesystem::path saved(const char* name, std::string_view bytes) {
    std::filesystem::remove(folder / name);
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
}

void checkMesh(const Mesh& mesh) {
    const std::size_t vertices = mesh.positions.size();
    require(!mesh.indices.empty() && mesh.indices.size() % 3 == 0, "whole triangles");
    require(*std::max_element(mesh.indices.begin(), mesh.indices.end()) < vertices, "indices in range");
    require(mesh.normals.size() == vertices, "a normal for each vertex");
    for (const std::size_t size :
         {mesh.uvs.size(), mesh.secondUvs.size(), mesh.tangents.size(), mesh.colors.size()}) {
        require(size == 0 || size == vertices, "attributes as long as the positions");
    }
    for (std::size_t i = 0; i < vertices; ++i) {
        require(std::isfinite(glm::length(glm::dvec3(mesh.positions[i]))), "finite positions");
        require(std::abs(glm::length(mesh.normals[i]) - 1) < 1e-3F, "unit normals");
        require(mesh.tangents.empty() || std::abs(glm::length(glm::vec3(mesh.tangents[i])) - 1) < 1e-3F,
                "unit tangents");
    }
}

void fuzzModel(const std::string& bytes, const char* name) {
    const LoadedModel model = parseModel(bytes, folder / name);
    forEachNode(model.root, [](const Node& node) {
        require(std::isfinite(glm::length(node.rotation) + glm::length(node.scale) +
                              glm::length(node.translation)),
                "finite transforms");
        for (const Part& part : node.parts) {
            checkMesh(*part.mesh);
            checkMesh(withTangents(*part.mesh));
        }
    });
}

/// The input is an OBJ file, then a line of "%%", then its library.
void fuzzObj(const std::string& input) {
    const std::size_t split = std::min(input.find("%%"), input.size());
    saved("a.mtl", std::string_view(input).substr(split));
    fuzzModel(input.substr(0, split), "a.obj");
}

void fuzzText(const std::string& input) {
    const std::string text = decodeText(input);
    require(text.find('\r') == std::string::npos, "only LF line ends");
    // Only valid UTF-8 passes through unchanged. The padding keeps the text from being taken for UTF-16.
    const std::string padded = std::string(2048, ' ') + text + ' ';
    require(decodeText(padded) == padded, "valid UTF-8");
}

void fuzzTechnique(const std::string& input) {
    const std::string spelled = toString(parseTechnique(input, folder));
    try {
        require(toString(parseTechnique(spelled, folder)) == spelled,
                "a technique's text reads back the same");
    } catch (const InputError& error) {
        require(false, error.what());
    }
}

/// Makes every edit at once, as if all the code ran equally often.
void fuzzEdits(const UserCode& code) {
    NodeTable runs;
    for (const CodeUnit& unit : code.units) {
        runs.emplace_back(unit.program->nodes.size(), 2.0);
        const Doubler doubler(unit);
        if (const auto piece = std::ranges::find_if(
                unit.dataflow->nodes(), [&](const glsl::Node* node) { return doubler.canDouble(*node); });
            piece != unit.dataflow->nodes().end()) {
            require(doubler.repeated(**piece, 2).size() > unit.program->text.size(), "doubling adds code");
        }
    }
    const EditableCode editable(code, countsFrom(code, runs), 40);
    Settings settings = editable.neutralSettings();
    require(editable.editedTexts(settings).back() == code.texts.back().text, "no edit changes nothing");
    for (Setting& setting : settings) {
        setting.amounts.fill(1);
    }
    SwitchableCode(editable, runs).counting(settings);
    unifiedDiff("", code.texts.back().text, editable.editedTexts(settings).back());
}

/// The input is a fragment shader, or Shadertoy's JSON.
void fuzzShader(const std::string& input) {
    const Scene scene =
        loadScene(saved(input.starts_with('{') ? "input.json" : "input.frag", input).string());
    if (effectOf(scene) != nullptr) {
        planFrame(frameAt(scene, 0), parseTechnique("source,rate=adaptive"), {.size = {9, 9}});
        fuzzEdits(UserCode(parseTechnique("source"), frameAt(scene, 0).shader));
    }
}

/// The input is a preset, then a line of "%%", then its shader, which is a.glsl and a.slang.
void fuzzPreset(const std::string& input) {
    const std::size_t split = std::min(input.find("%%"), input.size());
    const std::string_view shader = std::string_view(input).substr(std::min(split + 2, input.size()));
    saved("a.glsl", shader);
    saved("a.slang", shader);
    const bool isSlang = input.find(".slang") < split;
    const Scene scene = loadScene(saved(isSlang ? "a.slangp" : "a.glslp", input.substr(0, split)).string());
    for (const char* technique : {"source", "source,fixed-inputs=on"}) {
        planFrame(frameAt(scene, 0), parseTechnique(technique), {.size = {9, 9}});
    }
    saveEffect(*effectOf(scene), folder / "b.glslp",
               [](const std::filesystem::path& path, std::string_view /*content*/) {
                   require(path.lexically_normal().string().starts_with(folder.lexically_normal().string()),
                           "a preset stays in its folder");
               });
}

void fuzzPanorama(const std::string& input) {
    for (const glm::vec3& pixel : decodePanorama(input, "a.hdr").pixels) {
        require(std::isfinite(pixel.r + pixel.g + pixel.b) && std::min({pixel.r, pixel.g, pixel.b}) >= 0,
                "finite light");
    }
}

/// A whole table is too long to mutate, so the input stands for its start.
void fuzzMerl(const std::string& input) {
    constexpr std::size_t kTableBytes = 12 + std::size_t{90} * 90 * 180 * 24;
    merlModel("a", input.size() % 2 == 0 ? input + std::string(kTableBytes, '\0') : input,
              folder / "a.binary");
}

const std::map<std::string_view, FuzzTarget> kTargets{
    {"image", [](const std::string& input) { decodeImage(input, "a.webp"); }},
    {"panorama", fuzzPanorama},
    {"merl", fuzzMerl},
    {"shader", fuzzShader},
    {"preset", fuzzPreset},
    {"obj", fuzzObj},
    {"gltf", [](const std::string& input) { fuzzModel(input, "a.gltf"); }},
    {"ply", [](const std::string& input) { fuzzModel(input, "a.ply"); }},
    {"stl", [](const std::string& input) { fuzzModel(input, "a.stl"); }},
    {"text", fuzzText},
    {"scene", [](const std::string& input) { frameAt(parseScene(input, folder), 1.5); }},
    {"technique", fuzzTechnique},
    {"glsl", [](const std::string& input) { loadModel(saved("input.glsl", input).string()); }},
    {"brdf", [](const std::string& input) { loadModel(saved("input.brdf", input).string()); }},
    {"suite", [](const std::string& input) { readSuite(saved("suite.json", input)); }},
    {"baseline", [](const std::string& input) { readBenchFile(saved("baseline.json", input)); }}};

void prepareFolder(const std::filesystem::path& scratch) {
    folder = scratch;
    std::filesystem::create_directories(folder);
    saved("a.png", encodePng(Image({2, 2}, {90, 90, 90})));
    saved("part.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    saved("part.glsl", "float half1(float x) { return x / 2.0; }\n");
    saved("user.glsl",
          "uniform float gain = 1.0;  // [0, 4]\nuniform vec3 tint = vec3(1.0);\nuniform bool on = true;\n"
          "vec3 reflectance(Surface s, vec3 L) { return gain * tint; }\n");
}

}  // namespace
}  // namespace shadelab

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
    using namespace shadelab;
    // libFuzzer leaves arguments that start with two dashes to us.
    for (int i = 1; i < *argc; ++i) {
        const std::string_view argument = (*argv)[i];
        const std::string_view value = argument.substr(argument.find('=') + 1);
        if (argument.starts_with("--target=") && kTargets.contains(value)) {
            chosenTarget = kTargets.at(value);
        } else if (argument.starts_with("--scratch=")) {
            prepareFolder(value);
        }
    }
    require(chosenTarget != nullptr && !folder.empty(), "the arguments --target=NAME and --scratch=FOLDER");
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const shadelab::WarningCapture quiet;
    try {
        shadelab::chosenTarget(std::string(data, data + size));
    } catch (const shadelab::InputError& error) {
        shadelab::require(*error.what() != '\0', "a refusal has a message");
    }
    return 0;
}
