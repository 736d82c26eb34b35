// A shader for the Shader Toy extension of Visual Studio Code, whose directives declare its inputs. A channel
// may be another such file, which is then a pass of its own.
#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "hosts/effect_file.hpp"
#include "io/images/texture_file.hpp"
#include "language/glsl_text.hpp"
#include "language/source.hpp"
#include "language/text_edits.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {
namespace {

constexpr std::array kVsCodeDirectives = {
    "iChannel", "iUniform", "iKeyboard", "iFirstPersonControls", "iVertex", "StrictCompatibility"};
constexpr std::size_t kMostVsCodeFiles = 32;

struct Directive {
    std::string_view name;    ///< "iChannel0"
    std::string_view rest;    ///< All that follows it on its line.
    std::string_view quoted;  ///< The first text in quotes there, without them.
    SourceLine line;
};

std::vector<Directive> directivesIn(const CodeText& code) {
    std::vector<Directive> directives;
    const std::vector<glsl::Token> tokens = glsl::tokenize(code.text);
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        const std::string_view name = tokens[at].text;
        if (tokens[at - 1].text != "#" ||
            (name != "include" && std::ranges::none_of(kVsCodeDirectives, [&](const char* start) {
                 return name.starts_with(start);
             }))) {
            continue;
        }
        const auto offset = static_cast<std::size_t>(name.data() - code.text.data());
        std::string_view rest = std::string_view(code.text).substr(offset + name.size());
        rest = rest.substr(0, rest.find('\n'));
        const std::vector<std::string_view> pieces = split(rest, '"');
        const auto number = static_cast<int>(std::count(code.text.data(), name.data(), '\n')) + 1;
        directives.push_back({name,
                              trim(rest),
                              pieces.size() > 2 ? pieces[1] : "",
                              {code.name, number, fmt::format("#{}{}", name, rest)}});
    }
    return directives;
}

/// The file that a directive names, which is empty for "self" and for an address on the web.
std::string_view localPathIn(const Directive& directive) {
    std::string_view path = directive.quoted;
    path.remove_prefix(path.starts_with("file://") ? 7 : 0);
    return path == "self" || path.find("://") != std::string_view::npos || directive.rest.starts_with("::")
               ? ""
               : path;
}

/// "#iUniform float gain = 0.4 in { 0.0, 1.0 } step 0.1" as GLSL.
std::string uniformDeclaredBy(const Directive& directive) {
    const std::string text =
        glsl::renamed(directive.rest.substr(0, directive.rest.find("//")), {{"color3", "vec3"}});
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    const auto end = std::ranges::find_if(
        tokens, [](const glsl::Token& token) { return token.text == "in" || token.text == "step"; });
    if (end - tokens.begin() < 2) {
        throw InputError(faultAt(directive.line, "#iUniform takes a type, a name and a value"));
    }
    std::string declaration = text.substr(
        0, end == tokens.end() ? text.size() : static_cast<std::size_t>(end->text.data() - text.data()));
    const std::size_t open = text.find('{');
    const std::string range =
        open == std::string::npos ? "" : text.substr(open + 1, text.find('}', open) - open - 1);
    if (declaration.find('=') == std::string::npos && !range.empty()) {
        declaration += fmt::format("= {}({})", tokens.front().text, split(range, ',').front());
    }
    return fmt::format("uniform {};{}\n", trim(declaration),
                       range.empty() ? "" : fmt::format("  // [{}]", trim(range)));
}

std::string keyboardDeclarations() {
    std::string text(embeddedFile("lib/hosts/vscode/keyboard.glsl").value());
    for (int digit = 0; digit < 10; ++digit) {
        text +=
            fmt::format("const int Key_{0} = {1}, Key_Numpad{0} = {2};\n", digit, '0' + digit, 96 + digit);
    }
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
        text += fmt::format("const int Key_{} = {};\n", letter, int{letter});
    }
    for (int number = 1; number <= 12; ++number) {
        text += fmt::format("const int Key_F{} = {};\n", number, 111 + number);
    }
    return text;
}

/// Six files, with a name for each face in place of {}.
std::optional<Channel> cubeNamedBy(std::string_view pattern, const std::filesystem::path& folder) {
    const std::size_t gap = pattern.find("{}");
    for (const char* names : {"e w u d n s", "east west up down north south", "px nx py ny pz nz",
                              "posx negx posy negy posz negz"}) {
        Image faces;
        for (const std::string_view face : split(names, ' ')) {
            const auto file = findReferencedFile(
                fmt::format("{}{}{}", pattern.substr(0, gap), face, pattern.substr(gap + 2)), folder);
            const Image image = file ? *loadChannel(toUtf8(*file)).image : Image();
            if (image.size.width == image.size.height &&
                (faces.pixels.empty() || image.size.width == faces.size.width)) {
                faces.size = {image.size.width, faces.size.height + image.size.height};
                faces.pixels.insert(faces.pixels.end(), image.pixels.begin(), image.pixels.end());
            }
        }
        if (!faces.pixels.empty() && faces.size.height == 6 * faces.size.width) {
            return Channel{.kind = Channel::Kind::Cube,
                           .image = std::make_shared<const Image>(std::move(faces)),
                           .flips = false,
                           .source = toUtf8(absolutePath(folder / pathFromUtf8(pattern)))};
        }
    }
    return std::nullopt;
}

class VsCodeReader {
public:
    explicit VsCodeReader(Effect& effect) : effect_(effect) {}

    /// Adds the passes that a file reads, and then its own. Buffers are numbered by `files_` until finish().
    void addPass(const CodeText& code) {
        const std::size_t number = files_.size();
        files_.push_back(absolutePath(code.file));
        EffectPass pass{.name = number == 0 ? "Image" : toUtf8(code.file.stem()), .fragment = code};
        std::string declarations;
        std::vector<std::filesystem::path> included;
        readDirectives(code, number, pass, declarations, included);
        for (const auto& [key, channel] : pass.inputs) {
            if (key.size() == 1 && key > "3") {
                declarations +=
                    fmt::format("uniform {} iChannel{};\n",
                                channel.kind == Channel::Kind::Cube ? "samplerCube" : "sampler2D", key);
            }
        }
        pass.preludes = {{code.name + ": its directives",
                          "uniform vec4 iMouseButton = vec4(0.0);\nuniform mat4 iViewMatrix = mat4(1.0);\n" +
                              declarations}};
        places_[number] = effect_.passes.size();
        effect_.passes.push_back(std::move(pass));
    }

    void finish() {
        for (std::size_t index = 0; index < effect_.passes.size(); ++index) {
            for (auto& [key, channel] : effect_.passes[index].inputs) {
                if (channel.kind == Channel::Kind::Buffer) {
                    channel.pass = places_.at(channel.pass);
                    channel.framesAgo = channel.pass < index ? 0 : 1;
                }
            }
        }
        if (bufferUses(effect_).back().history > 0) {
            addCopyingPass(effect_);
        }
    }

private:
    void readDirectives(const CodeText& code, std::size_t number, EffectPass& pass, std::string& declarations,
                        std::vector<std::filesystem::path>& included) {
        const std::vector<Directive> directives = directivesIn(code);
        const std::filesystem::path folder = code.file.parent_path();
        for (const Directive& directive : directives) {
            const auto file = localPathIn(directive).empty()
                                  ? std::nullopt
                                  : findReferencedFile(localPathIn(directive), folder);
            if (directive.name == "iUniform") {
                declarations += uniformDeclaredBy(directive);
            } else if (directive.name == "iKeyboard" && !pass.inputs.contains("iKeyboard")) {
                declarations += keyboardDeclarations();
                pass.inputs["iKeyboard"] = builtInChannel("keyboard");
            } else if (directive.name == "iVertex" && !directive.quoted.empty()) {
                const std::filesystem::path path = locateFile(localPathIn(directive), folder);
                pass.vertex = {toUtf8(path), readShaderText(path), path};
                effect_.files.push_back(path);
            } else if (directive.name == "include" && file &&
                       std::ranges::count(included, absolutePath(*file)) == 0 &&
                       included.size() < kMostVsCodeFiles) {
                included.push_back(absolutePath(*file));
                readDirectives({toUtf8(*file), readShaderText(*file), *file}, number, pass, declarations,
                               included);
            } else if (directive.name.starts_with("iChannel") && !directive.rest.starts_with("::")) {
                if (directive.name.size() != 9 || directive.quoted.empty()) {
                    throw InputError(faultAt(
                        directive.line, "#iChannel takes a digit, and then a file or \"self\" in quotes"));
                }
                Channel channel = channelOf(directive, number, file, folder);
                channel.filter = Channel::Filter::Linear;
                pass.inputs[std::string(1, directive.name.back())] = std::move(channel);
            }
        }
        for (const Directive& directive : directives) {
            if (const auto input = pass.inputs.find(std::string(1, directive.name.back()));
                input != pass.inputs.end()) {
                applySampling(directive, input->second);
            }
        }
    }

    static void applySampling(const Directive& directive, Channel& channel) {
        const std::string_view value = directive.quoted;
        if (directive.rest.starts_with("::WrapMode")) {
            channel.wrap = value == "Clamp" ? Wrap::Clamp : value == "Mirror" ? Wrap::Mirror : Wrap::Repeat;
        } else if (directive.rest.starts_with("::MinFilter") &&
                   value.find("MipMap") != std::string_view::npos) {
            channel.filter = Channel::Filter::Mipmap;
        } else if (directive.rest.starts_with("::MagFilter") && value == "Nearest") {
            channel.filter = Channel::Filter::Nearest;
        }
    }

    Channel channelOf(const Directive& directive, std::size_t own,
                      const std::optional<std::filesystem::path>& file, const std::filesystem::path& folder) {
        const std::string_view path = localPathIn(directive);
        const std::string extension = extensionOf(pathFromUtf8(directive.quoted));
        if (directive.quoted == "self" || directive.quoted == "file://self") {
            return {.kind = Channel::Kind::Buffer, .pass = own};
        }
        if (isFragmentFile({std::string(path)})) {
            const std::filesystem::path other = file.value_or(folder / pathFromUtf8(path));
            const auto number =
                static_cast<std::size_t>(std::ranges::find(files_, absolutePath(other)) - files_.begin());
            if (number >= kMostVsCodeFiles) {
                throw InputError(faultAt(
                    directive.line, fmt::format("a shader may have at most {} passes", kMostVsCodeFiles)));
            }
            if (number == files_.size()) {
                effect_.files.push_back(absolutePath(other));
                addPass({toUtf8(other), readShaderText(other), other});
            }
            return {.kind = Channel::Kind::Buffer, .pass = number};
        }
        if (path.find("{}") != std::string_view::npos) {
            return cubeNamedBy(path, folder)
                .value_or(placeholderChannel("sky", "a cube map whose six square faces were not found"));
        }
        if (extension == ".mp3" || extension == ".wav" || extension == ".ogg") {
            return placeholderChannel("music", "music");
        }
        if (!file) {
            return placeholderChannel("stone",
                                      fmt::format("{}, which is not beside the file", directive.quoted));
        }
        effect_.files.push_back(absolutePath(*file));
        return loadChannel(toUtf8(effect_.files.back()));
    }

    Effect& effect_;
    std::vector<std::filesystem::path> files_;   ///< In the order that they were first named.
    std::map<std::size_t, std::size_t> places_;  ///< Of their passes.
};

bool hasVsCodeDirectives(const HostFile& file) {
    return isFragmentFile(file) &&
           std::ranges::any_of(directivesIn({file.name, file.text}),
                               [](const Directive& directive) { return directive.name != "include"; });
}

void readVsCodeFile(const HostFile& file, Effect& effect) {
    effect.directives.assign(kVsCodeDirectives.begin(), kVsCodeDirectives.end());
    VsCodeReader reader(effect);
    reader.addPass({file.name, file.text, pathFromUtf8(file.name)});
    reader.finish();
}

// The other passes go beside the file, and whatever else it names is found by its way from there.
void writeVsCodeFiles(const Effect& effect, const HostFile& /*original*/, const std::filesystem::path& path,
                      const FileSink& sink) {
    const std::vector<const CodeText*> texts = editableTextsOf(effect);
    std::map<std::filesystem::path, std::filesystem::path> copies;
    for (const CodeText* code : texts) {
        const std::string name =
            fmt::format("{}-{}-{}", toUtf8(path.stem()), copies.size() + 1, toUtf8(code->file.filename()));
        copies[absolutePath(code->file)] =
            code == texts.back() ? path : path.parent_path() / pathFromUtf8(name);
    }
    for (const CodeText* code : texts) {
        glsl::TextEdits edits(code->text);
        for (const Directive& directive : directivesIn(*code)) {
            if (const std::string_view named = localPathIn(directive);
                !named.empty() && directive.name != "include") {
                const std::filesystem::path file = locateFile(named, code->file.parent_path());
                std::error_code ignored;
                edits.replace(named, toUtf8(std::filesystem::proximate(
                                         absolutePath(copies.contains(file) ? copies.at(file) : file),
                                         absolutePath(path).parent_path(), ignored)));
            }
        }
        sink(copies.at(absolutePath(code->file)), encodeTextLike(readBytes(code->file), edits.result()));
    }
}

}  // namespace

Host vsCodeHost() {
    return {"a .frag, .fs or .glsl file", hasVsCodeDirectives, readVsCodeFile, writeVsCodeFiles};
}

}  // namespace shadelab
