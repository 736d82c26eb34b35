#include "hosts/foreign_formats.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

struct ForeignFormat {
    const char* name;
    std::string_view extensions;
    std::string_view mark;   ///< Text that such a file holds, perhaps in a comment.
    std::string_view words;  ///< Its code has one of these too, without defining it.
    const char* advice;
};

constexpr ForeignFormat kForeignFormats[] = {
    {"an mpv user shader", ".hook", "//!HOOK", "hook", "port it to mainImage(), and run it with --post"},
    {"an ISF shader", ".isf", "\"INPUTS\"",
     "isf_FragNormCoord vv_FragNormCoord RENDERSIZE IMG_PIXEL IMG_NORM_PIXEL IMG_THIS_PIXEL "
     "IMG_THIS_NORM_PIXEL TIME",
     "declare its inputs as uniforms"},
    {"an ISF shader", "", "\"ISFVSN\"", "main", "declare its inputs as uniforms"},
    {"a Godot shader", ".gdshader .gdshaderinc", "shader_type", "canvas_item spatial particles sky fog",
     "port it to GLSL"},
    {"a glslify module", "", "#pragma glslify", "require", "run glslify on it first"},
    {"HLSL", ".hlsl .hlsli .fx .fxh .cg .cginc .shader .usf", "",
     "SV_Target SV_TARGET SV_Target0 SV_Position SV_POSITION cbuffer CGPROGRAM HLSLPROGRAM",
     "translate it to GLSL first, for example with glslang and SPIRV-Cross"},
    {"a Cg preset", ".cgp", "", "", "use its twin among the .glslp or .slangp presets"},
    {"WGSL", ".wgsl", "@fragment", "fn", "translate it to GLSL first, for example with naga"},
    {"a Metal shader", ".metal", "<metal_stdlib>", "metal_stdlib", "port it to GLSL"},
};

bool hasWordOf(const ForeignFormat& format, std::string_view text) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    glsl::Names wanted = glsl::wordsIn(format.words);
    bool isFound = false;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        // A port to GLSL may keep the original's header, and define its names.
        if (at > 0 && tokens[at - 1].text == "define") {
            wanted.erase(std::string(tokens[at].text));
        }
        isFound = isFound || wanted.contains(tokens[at].text);
    }
    return isFound && std::ranges::count(tokens, "mainImage", &glsl::Token::text) == 0;
}

}  // namespace

void refuseForeignFormat(const HostFile& file) {
    const std::string extension = extensionOf(pathFromUtf8(file.name));
    for (const ForeignFormat& format : kForeignFormats) {
        const bool isByName =
            !extension.empty() && std::ranges::count(split(format.extensions, ' '), extension) > 0;
        if (isByName || (isFragmentFile(file) && file.text.find(format.mark) != std::string::npos &&
                         hasWordOf(format, file.text))) {
            throw InputError(fmt::format("{}: this is {}, which the lab does not run; {}", file.name,
                                         format.name, format.advice));
        }
    }
}

}  // namespace shadelab
