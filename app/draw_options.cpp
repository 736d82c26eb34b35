#include "app/draw_options.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/shell.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/retroarch.hpp"
#include "io/files.hpp"
#include "lab/renderers.hpp"
#include "render/checks.hpp"
#include "report/text_table.hpp"
#include "scene/framing.hpp"
#include "scene/game_frames.hpp"
#include "scenefile/model_edits.hpp"
#include "scenefile/schema.hpp"
#include "scenefile/shader_node.hpp"
#include "shadergen/sources/input_table.hpp"

namespace shadelab::app {
namespace {

constexpr int kMostThreads = 1024;

void moveMouse(ShaderNode& node, const std::string& text) {
    const std::vector<float> numbers = numbersOf("--mouse", text);
    if (numbers.size() != 2 && numbers.size() != 4) {
        throw InputError("--mouse takes X,Y in pixels from the bottom left and, if wanted, iMouse's Z,W");
    }
    node.mouse = {numbers[0], numbers[1]};
    node.click = numbers.size() == 4 ? std::optional(glm::vec2(numbers[2], numbers[3])) : std::nullopt;
}

template <typename Enum>
Enum samplingNamed(const char* setting, std::string_view value) {
    const std::vector<std::string> names = schema::namesOf(Enum());
    const auto found = std::ranges::find(names, trim(value));
    if (found == names.end()) {
        throw InputError(
            fmt::format("--channel: unknown {} \"{}\"{}", setting, value, suggest(value, names)));
    }
    return static_cast<Enum>(found - names.begin());
}

// Only for a model's materials: whoever wrote a scene's own has lit them on purpose.
bool hasModelWith(const Scene& scene, bool (*holds)(const Material&)) {
    bool found = false;
    forEachNodeOf(scene, [&](const Node& node) {
        found = found || (node.model && std::ranges::any_of(materialsIn(node), [&](const auto& material) {
                              return holds(*material);
                          }));
    });
    return found;
}

void bindChannel(ShaderNode& node, const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == text.size()) {
        throw InputError(fmt::format("--channel takes N=FILE or N=builtin:NAME, not \"{}\"", text));
    }
    const std::string key = text.substr(0, equals);
    if (parseNumber(key) && key.size() > 1) {
        throw InputError(
            fmt::format("--channel takes a number from 0 to 9 or a sampler's name, not {}", key));
    }
    std::string_view source = std::string_view(text).substr(equals + 1);
    std::optional<Channel::Filter> filter;
    std::optional<Wrap> wrap;
    // A file's name may hold commas, so the settings are taken from the end.
    for (std::size_t comma = source.rfind(','); comma != std::string_view::npos; comma = source.rfind(',')) {
        const std::vector<std::string_view> setting = split(source.substr(comma + 1), '=');
        if (std::error_code ignored;
            setting.size() != 2 || std::filesystem::exists(pathFromUtf8(source), ignored)) {
            break;
        }
        if (trim(setting[0]) == "filter") {
            filter = samplingNamed<Channel::Filter>("filter", setting[1]);
        } else if (trim(setting[0]) == "wrap") {
            wrap = samplingNamed<Wrap>("wrap", setting[1]);
        } else {
            throw InputError(
                fmt::format("--channel has the settings filter and wrap, not \"{}\"", setting[0]));
        }
        source = source.substr(0, comma);
    }
    Channel& channel = node.channels[key] = loadChannel(source);
    channel.filter = filter;
    channel.wrap = wrap;
}

void moveCamera(Camera& camera, const std::string& text) {
    const std::vector<float> numbers = numbersOf("--camera", text);
    if (numbers.size() != 6 && numbers.size() != 7) {
        throw InputError("--camera takes X,Y,Z of the position, X,Y,Z of the target and, if wanted, fov_y");
    }
    camera.position = {numbers[0], numbers[1], numbers[2]};
    camera.target = {numbers[3], numbers[4], numbers[5]};
    camera.fovYDegrees = numbers.size() == 7 ? numbers[6] : camera.fovYDegrees;
    if (camera.position == camera.target || camera.fovYDegrees <= 0 || camera.fovYDegrees >= 180) {
        throw InputError("--camera needs a target apart from its position, and fov_y between 0 and 180");
    }
}

/// The parser has checked that the name is one of the choices.
template <typename Enum>
std::optional<Enum> choiceGiven(const std::string& name) {
    const std::vector<std::string> names = schema::namesOf(Enum());
    return name.empty() ? std::nullopt
                        : std::optional(static_cast<Enum>(std::ranges::find(names, name) - names.begin()));
}

std::optional<float> numberGiven(const char* flag, std::optional<double> number, double least, double most) {
    if (number && !(*number >= least && *number <= most)) {
        throw InputError(fmt::format("{} takes a number from {} to {}, not {}", flag, least, most, *number));
    }
    return number ? std::optional(static_cast<float>(*number)) : std::nullopt;
}

}  // namespace

std::vector<float> numbersOf(const char* flag, const std::string& text) {
    std::vector<float> numbers;
    for (const std::string_view piece : split(text, ',')) {
        const std::optional<double> number = parseNumber(trim(piece));
        if (!number || std::abs(*number) > 1e18) {
            throw InputError(fmt::format("{} takes numbers, not \"{}\"", flag, piece));
        }
        numbers.push_back(static_cast<float>(*number));
    }
    return numbers;
}

void reportInputs(const Frame& frame, const Technique& technique) {
    static std::set<std::string> shown;
    std::map<std::string, TextTable> tables;
    std::vector<std::string> files;
    for (const InputLine& line : describeInputs(frame, technique)) {
        if (tables.try_emplace(line.file, TextTable{{{"Input of " + line.file}, {"Gets"}}}).second) {
            files.push_back(line.file);
        }
        tables.at(line.file).rows.push_back(
            {line.name, line.value + (line.note.empty() ? "" : " (" + line.note + ")")});
    }
    for (const std::string& file : files) {
        if (const std::string text = printable(toText(tables.at(file))); shown.insert(text).second) {
            std::fprintf(stderr, "%s\n", text.c_str());
        }
    }
}

void checkPngOutput(const std::string& path) {
    if (const std::string extension = extensionOf(pathFromUtf8(path));
        !extension.empty() && extension != ".png") {
        throw InputError(path + ": this command writes PNG, so the output's name should end in .png");
    }
}

void DrawOptions::addTo(std::vector<Argument>& arguments) {
    arguments.insert(
        arguments.end(),
        {{"--size", "The picture's size in pixels; by default the scene's own", &size, "WxH"},
         {"--msaa", "Samples for each pixel (1)", &msaa, "N"},
         {"--time", "The moment of the scene's animation (0)", &seconds, "SECONDS"},
         {"--camera", "Position, target and fov_y; or the number or name of a model's own camera", &camera,
          "X,Y,Z,X,Y,Z[,FOV]"},
         {"--up", "The axis that points up in model files (y)", &up, "", false, schema::namesOf(UpAxis())},
         {"--environment", "Light from all around: an .hdr or .exr file, studio, or none", &environment,
          "FILE|studio"},
         {"--environment-intensity", "Multiplies that light (1)", &environmentIntensity, "X"},
         {"--environment-rotation", "Turns it counter-clockwise, seen from above (0)", &environmentRotation,
          "DEGREES"},
         {"--environment-visible", "Draws it as the background", &showsEnvironment},
         {"--tonemap", "How light past white is shown (none)", &tonemap, "", false,
          schema::namesOf(Tonemap())},
         {"--exposure", "Doubles the light this many times (0)", &exposure, "STOPS"},
         {"--mouse", "For a shader: the pointer, held down, in pixels from the bottom left", &mouse, "X,Y"},
         {"--channel",
          "For a shader: an image or builtin:NAME for iChannelN or u_texN, then any filter= and wrap=",
          &channels, "N=FILE"},
         {"--inputs", "For a shader: values, @sources and channels, with a shader node's keys", &inputs,
          "FILE.json"},
         {"--input", "For a preset: the game's frame, or a folder of them; it may be repeated", &gameFrames,
          "FILE|FOLDER"},
         {"--post",
          "Runs an image shader over the picture, with options as -t has them; repeat it for a chain", &posts,
          "FILE"},
         {"--max-frame-seconds", "Refuse an image shader that is slower (1.5 on a GPU, 30 in software)",
          &maxFrameSeconds, "S"}});
    addDeviceTo(arguments);
}

void DrawOptions::addDeviceTo(std::vector<Argument>& arguments) {
    arguments.push_back(
        {"--renderer", "OpenGL, or the lab's SIMD rasterizer (gl)", &renderer, "", false, rendererNames()});
    arguments.push_back({"--device", kDeviceHelp, &device, "N|NAME"});
    arguments.push_back(
        {"--threads", "For the CPU renderer and llvmpipe; by default one for each core", &threads, "N"});
}

RendererKind DrawOptions::rendererKind() const {
    return rendererNamed(renderer);
}

std::unique_ptr<Renderer> DrawOptions::makeRenderer() const {
    if (threads < 0 || threads > kMostThreads) {
        throw InputError(
            fmt::format("--threads takes 1 to {}, or 0 for one a core, not {}", kMostThreads, threads));
    }
    return createRenderer(rendererKind(), threads, device);
}

SceneOverrides DrawOptions::overrides() const {
    return {choiceGiven<UpAxis>(up),
            environment,
            numberGiven("--environment-intensity", environmentIntensity, 0, 1e9),
            numberGiven("--environment-rotation", environmentRotation, -1e6, 1e6),
            showsEnvironment,
            choiceGiven<Tonemap>(tonemap),
            numberGiven("--exposure", exposure, -ToneMapping::kMostStops, ToneMapping::kMostStops)};
}

Camera DrawOptions::cameraIn(const Scene& scene) const {
    if (camera.find(',') == std::string::npos) {
        return camera.empty() ? scene.camera : cameraOfModel(scene, camera);
    }
    Camera moved = scene.camera;
    moveCamera(moved, camera);
    return moved;
}

bool DrawOptions::hasDullMetal(const Scene& scene) const {
    return hasModelWith(scene, hasMetal) && !scene.environment.map && environment.empty();
}

void DrawOptions::giveHints(const Scene& scene) const {
    if (hasDullMetal(scene)) {
        warn(
            "the model has metal, which looks dull with nothing to reflect; try --environment studio with -t "
            "ggx");
    }
}

Scene DrawOptions::openScene(const std::string& nameOrPath) const {
    Scene scene =
        loadScene(nameOrPath, size.empty() ? std::nullopt : std::optional(parseSize(size)), overrides());
    scene.camera = cameraIn(scene);
    giveHints(scene);
    if (!gameFrames.empty() && (effectOf(scene) == nullptr || !effectOf(scene)->filtersGame)) {
        throw InputError(
            "--input is the game's frame for a RetroArch preset; other shaders take --channel or --inputs");
    }
    if (!mouse.empty() || !channels.empty() || !inputs.empty() || !gameFrames.empty()) {
        ShaderNode& node = shaderNodeOf(scene);
        node = shaderInputs(node);
    }
    return scene;
}

ShaderNode DrawOptions::shaderInputs(ShaderNode node) const {
    if (!inputs.empty()) {
        addInputsFromFile(pathFromUtf8(inputs), node);
    }
    if (!gameFrames.empty()) {
        const std::vector<Channel> frames = retroarch::loadGameFrames(gameFrames);
        node.channels[kGameChannel] = frames.front();
        node.furtherGameFrames.assign(frames.begin() + 1, frames.end());
    }
    if (!mouse.empty()) {
        moveMouse(node, mouse);
    }
    for (const std::string& channel : channels) {
        bindChannel(node, channel);
    }
    return node;
}

RenderSettings DrawOptions::settingsFor(const Scene& scene) const {
    if (msaa < 0) {
        throw InputError(fmt::format("--msaa takes a number of samples, not {}", msaa));
    }
    if (!(maxFrameSeconds >= 0)) {
        throw InputError("--max-frame-seconds takes a number of seconds above 0");
    }
    return {size.empty() ? scene.size : parseSize(size), std::max(msaa, 1), DebugView::Shaded,
            maxFrameSeconds};
}

Technique DrawOptions::technique(const std::string& text) const {
    Technique parsed = parseTechnique(withPosts(text, posts));
    checkDrawable(parsed, rendererKind());
    return parsed;
}

Technique DrawOptions::technique(const std::string& text, const Scene& scene) const {
    Technique parsed = technique(text.empty() ? defaultTechniqueFor(scene) : text);
    const Frame frame = frameAt(scene, seconds);
    checkDrawable(parsed, frame);
    // The hint for dull metal names ggx already.
    if (text.empty() && !hasDullMetal(scene) && hasModelWith(scene, [](const Material& material) {
            return material.metallicRoughnessMap || material.metallic > 0;
        })) {
        warn("the model has metallic-roughness materials, and the default is blinn-phong; try -t ggx");
    }
    reportInputs(frame, parsed);
    return parsed;
}

std::string DrawOptions::exportCommand(const std::string& scene, const std::string& technique) const {
    const auto quoted = [](const std::string& word) { return quoteFor(nativeShell(), word); };
    std::string command = fmt::format(
        "shadelab export {} {}", quoted(scene.starts_with('-') ? "./" + scene : scene),
        technique.starts_with('-') ? quoted("--technique=" + technique) : "-t " + quoted(technique));
    DrawOptions given = *this;
    given.posts.clear();
    given.renderer = given.device = "";
    given.msaa = given.threads = 0;
    std::vector<Argument> arguments;
    given.addTo(arguments);
    for (const Argument& argument : arguments) {
        const auto add = [&](const std::string& value) {
            command += value.empty() ? "" : " " + quoted(argument.names + "=" + value);
        };
        std::visit(
            [&]<typename Value>(const Value* value) {
                if constexpr (std::is_same_v<Value, bool>) {
                    command += *value ? " " + argument.names : "";
                } else if constexpr (std::is_same_v<Value, std::string>) {
                    add(*value);
                } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
                    std::ranges::for_each(*value, add);
                } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
                    add(*value ? fmt::format("{}", **value) : "");
                } else {
                    add(*value != 0 ? fmt::format("{}", *value) : "");
                }
            },
            argument.target);
    }
    return command + " --glsl 300es -o exported";
}

void DrawOptions::checkWebOutput(const std::string& path) const {
    if (rendererKind() != RendererKind::Gl) {
        throw InputError("--web writes a page that draws with WebGL, so it cannot go with --renderer " +
                         renderer);
    }
    // A slip of the arguments must not put the page in place of a shader.
    if (const std::string extension = extensionOf(pathFromUtf8(path));
        extension != ".html" && extension != ".htm") {
        throw InputError("--web takes a file that ends in .html, not " + path);
    }
    checkWritable(pathFromUtf8(path));
}

void DrawOptions::tryUsersCode(Frame frame, Technique technique) const {
    if (!eitherModel(technique, [](const Model& model) { return !model.is<BuiltInModel>(); })) {
        return;
    }
    frame.seconds = 0;  // So that no buffers have to catch up.
    // This driver would only warn that it ignores mediump.
    technique.precision = usesFixedPoint(technique) ? technique.precision : Precision::Float;
    try {
        renderImage(*makeRenderer(), frame, technique, {{8, 8}});
    } catch (const DeviceError& error) {
        warn(std::string("your model was not compiled before export: ") + error.what());
    }
}

}  // namespace shadelab::app
