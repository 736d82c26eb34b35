#include "scenefile/scene_file.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/foreign_formats.hpp"
#include "hosts/retroarch.hpp"
#include "io/files.hpp"
#include "io/images/panorama_file.hpp"
#include "io/json_tree.hpp"
#include "io/models/model_file.hpp"
#include "scene/channel_patterns.hpp"
#include "scene/framing.hpp"
#include "scenefile/assets.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kBuiltInSceneFolder = "data/scenes/";

Scene sceneOfBareModel(const std::filesystem::path& path, Size size, UpAxis up) {
    SceneAssets assets;
    Node holder;
    holder.name = toUtf8(path.filename());
    assets.attachModel(holder, absolutePath(path), up);
    Scene scene = sceneAround(std::move(holder), size);
    scene.up = up;
    scene.files = assets.files();
    return scene;
}

Scene sceneOfFile(const std::filesystem::path& path, std::optional<UpAxis> up) {
    std::error_code ignored;
    const bool exists = std::filesystem::exists(path, ignored);
    const std::string extension = extensionOf(path);
    if (!exists && extension.empty()) {
        throw InputError(fmt::format("no file or built-in scene is named \"{}\"{}", toUtf8(path),
                                     suggest(toUtf8(path), namesOfRows(builtInNames()))));
    }
    if (isEffectFile(path)) {
        return sceneOfEffect(loadEffect(toUtf8(path)));
    }
    refuseForeignFormat({toUtf8(path)});
    if (isPanoramaFile(path)) {
        throw InputError(toUtf8(path) +
                         ": this is an environment map; give it with --environment, beside a scene");
    }
    if (exists && !extension.empty() && extension != ".json" && extension != ".jsonc") {
        throw InputError(
            fmt::format("{}: {} files are not supported; give a scene (.json), a model (.obj, .gltf, .glb, "
                        ".ply or .stl), an image shader (.frag, .fs, .glsl or Shadertoy's .json) or a preset "
                        "(.glslp or .slangp)",
                        toUtf8(path), extension));
    }
    const HostFile file{toUtf8(path), readText(path), path.parent_path(), toUtf8(absolutePath(path))};
    if (isEffect(file)) {
        return sceneOfEffect(readEffect(file));
    }
    Scene scene = parseScene(file.text, file.folder, file.name, up);
    scene.files.insert(scene.files.begin(), absolutePath(path));
    return scene;
}

Scene sceneNamed(std::string_view nameOrPath, Size size, std::optional<UpAxis> up) {
    if (const auto json = embeddedFile(fmt::format("{}{}.json", kBuiltInSceneFolder, nameOrPath))) {
        return parseScene(*json, {}, std::string(nameOrPath));
    }
    for (const std::string& name : builtInShaderNames()) {
        if (name == nameOrPath) {
            return sceneOfEffect(loadEffect(std::string(kBuiltInPrefix) + name));
        }
    }
    const std::filesystem::path path = pathFromUtf8(nameOrPath);
    return isModelFile(path) ? sceneOfBareModel(path, size, up.value_or(UpAxis::Y)) : sceneOfFile(path, up);
}

void applyOverrides(const SceneOverrides& overrides, Scene& scene) {
    Environment& environment = scene.environment;
    if (!overrides.environment.empty()) {
        setEnvironmentMap(scene,
                          overrides.environment == "none" ? nullptr : loadEnvironment(overrides.environment));
        if (environment.map && environment.map->source != kStudio) {
            scene.files.push_back(pathFromUtf8(environment.map->source));
        }
    }
    if (!environment.map &&
        (overrides.environmentIntensity || overrides.environmentRotation || overrides.showsEnvironment)) {
        throw InputError(
            "the scene has no environment to scale, turn or show; add --environment studio, or a file");
    }
    environment.intensity = overrides.environmentIntensity.value_or(environment.intensity);
    environment.rotationDegrees = overrides.environmentRotation.value_or(environment.rotationDegrees);
    environment.visible = environment.visible || overrides.showsEnvironment;
    scene.tonemap = overrides.tonemap.value_or(scene.tonemap);
    scene.exposure = overrides.exposure.value_or(scene.exposure);
    const auto readsEnvironment = [](const CodeText* code) {
        return code->text.find("u_cubeMap") != std::string::npos;
    };
    if (effectOf(scene) != nullptr &&
        ((environment.map && std::ranges::none_of(editableTextsOf(*effectOf(scene)), readsEnvironment)) ||
         scene.tonemap != Tonemap::None || scene.exposure != 0)) {
        warn(
            "an image shader's colours are written as they are, with no environment, exposure or tone "
            "mapping");
    }
}

}  // namespace

std::vector<BuiltInScene> builtInScenes() {
    std::vector<BuiltInScene> scenes;
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with(kBuiltInSceneFolder)) {
            const std::string name = toUtf8(pathFromUtf8(file.name).stem());
            const JsonTree tree = parseJsonTree(file.content, name);
            const std::optional<JsonField> description = JsonField(tree, name).find("description");
            scenes.push_back({name, description ? description->text() : ""});
        }
    }
    return scenes;
}

std::vector<BuiltInScene> builtInShaders() {
    return mapped(builtInShaderNames(), [](const std::string& name) {
        return BuiltInScene{name, loadScene(name).description};
    });
}

std::vector<BuiltInScene> builtInNames() {
    std::vector<BuiltInScene> names = builtInScenes();
    for (BuiltInScene& shader : builtInShaders()) {
        names.push_back(std::move(shader));
    }
    return names;
}

Scene sceneOfEffect(std::shared_ptr<const Effect> effect) {
    Scene scene{.size = effect->filtersGame ? retroarch::kScreenSize : kImageShaderSize,
                .description = effect->description,
                .files = effect->files};
    Node& node = scene.nodes.emplace_back();
    node.name = toUtf8(pathFromUtf8(effect->name).filename());
    node.shader = ShaderNode{std::move(effect)};
    return scene;
}

Scene loadScene(std::string_view nameOrPath, std::optional<Size> size, const SceneOverrides& overrides) {
    Scene scene = sceneNamed(nameOrPath, size.value_or(Scene().size), overrides.up);
    applyOverrides(overrides, scene);
    return scene;
}

}  // namespace shadelab
