#include "effect/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/ranges.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

struct InputRow {
    Meaning meaning;
    std::vector<std::string_view>
        names;                  ///< Those of attributes are whole, or in lower case without qualifiers.
    std::string_view implicit;  ///< A declaration that a shader may leave out.
    std::string_view help;
};

std::span<const InputRow> inputRows() {
    static const std::vector<InputRow> rows = {
        {Meaning::Resolution,
         {"iResolution", "u_resolution", "resolution"},
         "vec3 iResolution",
         "the picture's width and height in pixels, and 1"},
        {Meaning::Time, {"iTime", "iGlobalTime", "u_time", "time"}, "float iTime", "in seconds"},
        {Meaning::Time, {}, "float iGlobalTime", "the old name of iTime"},
        {Meaning::TimeStep,
         {"iTimeDelta", "u_delta"},
         "float iTimeDelta",
         "the seconds from one frame to the next"},
        {Meaning::FrameNumber, {"iFrame", "u_frame"}, "int iFrame", "from 0"},
        {Meaning::FrameRate, {"iFrameRate"}, "float iFrameRate", "frames a second"},
        {Meaning::Mouse,
         {"iMouse", "u_mouse"},
         "vec4 iMouse",
         "in pixels from the bottom left; zw is where the button went down"},
        {Meaning::MouseFraction, {"mouse"}},
        {Meaning::Date,
         {"iDate", "u_date"},
         "vec4 iDate",
         "the year, the month from 0, the day, and the seconds of the day"},
        {Meaning::SampleRate, {"iSampleRate"}, "float iSampleRate", "of sound"},
        {Meaning::ChannelTimes, {"iChannelTime"}, "float iChannelTime[4]", "in seconds"},
        {Meaning::ChannelSizes, {"iChannelResolution"}, "vec3 iChannelResolution[4]", "in texels"},
        {Meaning::PixelDensity, {"u_pixelDensity"}},
        {Meaning::OfStep,
         {"u_pyramidDepth", "u_pyramidTotalDepth", "u_pyramidUpscaling", "u_floodIndex", "u_floodTotal"}},
        {Meaning::Position, {"position", "pos", "shadelab_objectPosition"}},
        {Meaning::Normal, {"normal", "normals", "norm"}},
        {Meaning::Color, {"color", "colour", "col"}},
        {Meaning::Uv,
         {"uv", "uvs", "uvcoord", "uvcoords", "tex", "texcoord", "texcoords", "texturecoord", "texturecoords",
          "texturecoordinate", "texturecoordinates"}},
        {Meaning::SecondUv, {"uv1", "texcoord1", "vertexTexCoord2"}},
        {Meaning::Tangent, {"tangent", "tangents"}},
        {Meaning::Bitangent, {"bitangent", "binormal"}},
        {Meaning::TangentFrame, {"v_tangentToWorld"}},
        {Meaning::ShadowPosition, {"v_lightCoord"}},
    };
    return rows;
}

std::optional<Meaning> meaningOfName(std::string_view name, bool isAttribute) {
    for (const InputRow& row : inputRows()) {
        if ((row.meaning >= Meaning::Position) == isAttribute && std::ranges::count(row.names, name) > 0) {
            return row.meaning;
        }
    }
    return std::nullopt;
}

// Words that name a stage, or the space that the lab's values are in, and so change no meaning.
constexpr std::string_view kQualifiers[] = {
    "0",     "a",       "f",   "i",       "o",    "v",      "w",        "ex",     "fs",
    "in",    "out",     "our", "vs",      "ws",   "frag",   "fragment", "interp", "pass",
    "space", "surface", "var", "varying", "vert", "vertex", "world"};

// In lower case, and parted by underscores: "vTexCoord0" gives "v_tex_coord_0".
std::string partedWords(std::string_view name) {
    const auto isLower = [](char letter) { return letter >= 'a' && letter <= 'z'; };
    std::string words;
    for (const char letter : name) {
        const bool startsWord =
            letter <= '9' || (!isLower(letter) && !words.empty() && isLower(words.back()));
        words.append(startsWord ? "_" : "").push_back(letter);
    }
    return lowerAscii(words);
}

}  // namespace

std::optional<Meaning> meaningOfUniform(std::string_view name) {
    return name.starts_with("u_tex") && name.ends_with("Resolution") ? Meaning::SamplerSize
                                                                     : meaningOfName(name, false);
}

std::optional<Meaning> meaningOfAttribute(std::string_view name) {
    const std::string words = partedWords(name);
    std::string noun;
    for (const std::string_view word : split(words, '_')) {
        noun += std::ranges::count(kQualifiers, word) == 0 ? word : "";
    }
    // Nothing parts the first word of a name such as "vnormal" or "worldpos".
    std::optional<Meaning> meaning = meaningOfName(name, true);
    meaning = meaning ? meaning : meaningOfName(noun, true);
    for (const std::string_view qualifier : kQualifiers) {
        if (!meaning && noun.starts_with(qualifier)) {
            meaning = meaningOfName(std::string_view(noun).substr(qualifier.size()), true);
        }
    }
    return meaning;
}

std::span<const std::string_view> uniformsMeaning(Meaning meaning) {
    const InputRow* row = findBy(inputRows(), meaning, &InputRow::meaning);
    return row == nullptr ? std::span<const std::string_view>() : row->names;
}

std::string implicitUniforms() {
    std::string text;
    for (const InputRow& row : inputRows()) {
        if (!row.implicit.empty()) {
            text += fmt::format("uniform {:<29}// {}\n", std::string(row.implicit) + ';', row.help);
        }
    }
    return text;
}

std::vector<std::string_view> hostDeclarations(bool isVertex) {
    std::vector<std::string_view> declarations = {"uniform mat4 viewMatrix", "uniform vec3 cameraPosition",
                                                  "uniform bool isOrthographic = false"};
    if (isVertex) {
        declarations.insert(
            declarations.end(),
            {"uniform mat4 modelMatrix", "uniform mat4 modelViewMatrix", "uniform mat4 projectionMatrix",
             "uniform mat3 normalMatrix", "in vec3 position", "in vec3 normal", "in vec2 uv", "in vec2 uv1",
             "in vec4 tangent", "in vec3 color", "uniform mat4 shadelab_clipFromObject",
             "in vec3 shadelab_objectPosition"});
    } else {
        declarations.insert(
            declarations.end(),
            {"uniform vec4 iCurrentCursor", "uniform vec4 iPreviousCursor", "uniform float iTimeCursorChange",
             "uniform vec4 iCurrentCursorColor = vec4(1.0)", "uniform vec4 iPreviousCursorColor = vec4(1.0)",
             "uniform int iFocus = 1", "uniform float iTimeFocus = 0.0", "uniform vec4 u_materialColor",
             "uniform float u_materialRoughness", "uniform float u_materialMetallic"});
    }
    return declarations;
}

int channelNumberOf(std::string_view sampler) {
    const std::string_view stem = sampler.substr(0, sampler.size() - 1);
    const bool isNumbered =
        (stem == "iChannel" || stem == "u_tex") && sampler.back() >= '0' && sampler.back() <= '9';
    return isNumbered ? sampler.back() - '0' : -1;
}

}  // namespace shadelab
