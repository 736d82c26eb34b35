// GLSL's are those of RetroArch's gfx/drivers_shader/shader_glsl.c, and slang's those of its specification.
#include "hosts/retroarch/names.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab::retroarch {
namespace {

using ValueKind = HostValue::Kind;

constexpr std::size_t kGlslHistory = 7;

std::string glslNameOfHistory(std::size_t framesAgo) {
    return framesAgo == 1 ? "Prev" : fmt::format("Prev{}", framesAgo - 1);
}

class NameBinder {
public:
    NameBinder(const PassPlace& place, EffectPass& pass, std::vector<std::string> prefixes)
        : place_(place), pass_(pass), prefixes_(std::move(prefixes)) {}

    [[nodiscard]] std::size_t own() const { return place_.firstPass + place_.number; }
    [[nodiscard]] bool isLast() const { return own() == place_.lastPass; }

    /// What a pass of the preset drew, sampled as the next one says.
    [[nodiscard]] Channel outputOf(std::size_t number, int framesAgo = 0) const {
        return buffer(place_.firstPass + number, number + 1, framesAgo);
    }
    [[nodiscard]] Channel gameFrame(std::size_t framesAgo = 0) const { return buffer(framesAgo, 0, 0); }
    [[nodiscard]] Channel source() const {
        return place_.number == 0 ? gameFrame() : outputOf(place_.number - 1);
    }

    void give(const std::string& name, const HostValue& value) { add(pass_.hostValues, name, value); }
    void give(const std::string& name, const Channel& channel) { add(pass_.inputs, name, channel); }
    void giveNumbers(const std::string& name, std::vector<float> numbers) {
        give(name, HostValue{.numbers = std::move(numbers)});
    }
    void giveSize(const std::string& name, std::size_t pass) {
        give(name, HostValue{.kind = ValueKind::Size, .pass = pass});
    }

    void giveCommonValues() {
        const int modulus = place_.number < place_.preset.passes.size()
                                ? place_.preset.passes[place_.number].frameCountModulus
                                : 0;
        give("FrameCount", HostValue{.kind = ValueKind::Source,
                                     .source = modulus > 0 ? fmt::format("@frame%{}", modulus) : "@frame"});
        giveSize("OutputSize", own());
        giveSize("FinalViewportSize", place_.lastPass);
        giveNumbers("FrameDirection", {1});
        giveNumbers("Rotation", {0});
        giveNumbers("OriginalFPS", {60});
        giveNumbers("FrameTimeDelta", {16'667});
        for (const char* name : {"OriginalAspect", "OriginalAspectRotated"}) {
            give(name, HostValue{.kind = ValueKind::GameAspect});
        }
    }

private:
    template <typename Map, typename Value>
    void add(Map& map, const std::string& name, const Value& value) const {
        for (const std::string& prefix : prefixes_) {
            if (place_.words.contains(prefix + name)) {
                map.emplace(prefix + name, value);
            }
        }
    }

    [[nodiscard]] Channel buffer(std::size_t pass, std::size_t reader, int framesAgo) const {
        Channel channel = reader < place_.preset.passes.size()
                              ? place_.preset.passes[reader].sampling
                              : Channel{.filter = Channel::Filter::Nearest, .wrap = Wrap::Clamp};
        channel.kind = Channel::Kind::Buffer;
        channel.pass = pass;
        channel.framesAgo = framesAgo;
        return channel;
    }

    const PassPlace& place_;
    EffectPass& pass_;
    std::vector<std::string> prefixes_;
};

/// From 0 to 1 to clip space.
std::vector<float> unitSquareMatrix(float yDirection) {
    return {2, 0, 0, 0, 0, 2 * yDirection, 0, 0, 0, 0, -1, 0, -1, -yDirection, 0, 1};
}

}  // namespace

std::size_t historyNamedIn(const glsl::Names& words, bool isSlang) {
    for (std::size_t ago = isSlang ? limits::kPresetHistory : kGlslHistory; ago > 0; --ago) {
        const std::string sampler =
            isSlang ? fmt::format("OriginalHistory{}", ago) : glslNameOfHistory(ago) + "Texture";
        if (words.contains(sampler) || words.contains("ruby" + sampler)) {
            return ago;
        }
    }
    return 0;
}

void bindGlslNames(const PassPlace& place, EffectPass& pass) {
    NameBinder names(place, pass, {"", "ruby"});
    const auto giveTexture = [&](const std::string& stem, const Channel& channel) {
        names.give(stem + "Texture", channel);
        names.giveSize(stem + "InputSize", channel.pass);
        names.give(stem + "TextureSize", HostValue{.kind = ValueKind::TextureSize, .pass = channel.pass});
        names.give(stem + "TexCoord", HostValue{.kind = ValueKind::Coordinates, .pass = channel.pass});
    };
    const Preset& preset = place.preset;
    for (const PresetTexture& texture : preset.textures) {
        if (place.words.contains(texture.name)) {
            pass.inputs.emplace(texture.name, place.load(texture));
        }
    }
    giveTexture("", names.source());
    giveTexture("Orig", names.gameFrame());
    if (place.number > 0) {
        giveTexture(fmt::format("PassPrev{}", place.number + 1), names.gameFrame());
    }
    for (std::size_t earlier = 0; earlier < place.number; ++earlier) {
        giveTexture(fmt::format("Pass{}", earlier + 1), names.outputOf(earlier));
        giveTexture(fmt::format("PassPrev{}", place.number - earlier), names.outputOf(earlier));
        giveTexture(preset.passes[earlier].alias, names.outputOf(earlier));
    }
    for (std::size_t ago = 1; ago <= kGlslHistory; ++ago) {
        giveTexture(glslNameOfHistory(ago), names.gameFrame(std::min(ago, place.firstPass - 1)));
    }
    const bool hasFeedback = preset.feedbackPass && place.firstPass + *preset.feedbackPass < place.lastPass;
    giveTexture("Feedback", hasFeedback ? names.outputOf(*preset.feedbackPass, 1) : names.gameFrame());
    // A sampler that RetroArch does not set stays on the first unit.
    pass.inputs.emplace(kOtherSamplers, names.source());

    names.giveCommonValues();
    names.giveNumbers("MVPMatrix", unitSquareMatrix(1));
    names.give("VertexCoord",
               HostValue{.kind = names.isLast() ? ValueKind::FlippedCorner : ValueKind::Corner});
    names.give("LUTTexCoord", HostValue{.kind = ValueKind::Corner});
    names.giveNumbers("Color", {1, 1, 1, 1});
    // Most shaders declare this one, which RetroArch does not know.
    names.giveNumbers("COLOR", {0, 0, 0, 1});
}

void bindSlangNames(const PassPlace& place, EffectPass& pass) {
    NameBinder names(place, pass, {""});
    const auto giveTexture = [&](const std::string& stem, const std::string& number, const Channel& channel) {
        names.give(stem + number, channel);
        names.giveSize(stem + "Size" + number, channel.pass);
    };
    const Preset& preset = place.preset;
    for (std::size_t index = 0; index < preset.textures.size(); ++index) {
        for (const auto& [stem, number] :
             {std::pair(preset.textures[index].name, std::string()), {"User", std::to_string(index)}}) {
            const std::string size = fmt::format("{}Size{}", stem, number);
            if (place.words.contains(stem + number) || place.words.contains(size)) {
                const Channel channel = place.load(preset.textures[index]);
                const auto width = static_cast<float>(channel.image->size.width);
                const auto height = static_cast<float>(channel.image->size.height);
                names.give(stem + number, channel);
                names.giveNumbers(size, {width, height, 1 / width, 1 / height});
            }
        }
    }
    giveTexture("Source", "", names.source());
    giveTexture("Original", "", names.gameFrame());
    for (std::size_t ago = 0; ago <= limits::kPresetHistory; ++ago) {
        giveTexture("OriginalHistory", std::to_string(ago),
                    names.gameFrame(std::min(ago, place.firstPass - 1)));
    }
    for (std::size_t other = 0; other < preset.passes.size(); ++other) {
        const std::string& alias = preset.passes[other].alias;
        if (other < place.number) {
            giveTexture("PassOutput", std::to_string(other), names.outputOf(other));
        }
        if (other < place.number && !alias.empty()) {
            giveTexture(alias, "", names.outputOf(other));
        }
        giveTexture("PassFeedback", std::to_string(other), names.outputOf(other, 1));
        if (!alias.empty()) {
            giveTexture(alias + "Feedback", "", names.outputOf(other, 1));
        }
    }
    pass.inputs.emplace(kOtherSamplers, placeholderChannel("black", "a texture of the preset"));

    names.giveCommonValues();
    names.giveNumbers("MVP", unitSquareMatrix(names.isLast() ? -1 : 1));
    // A screen that has one refresh for each frame, no HDR and no sensors.
    for (const char* name : {"TotalSubFrames", "CurrentSubFrame"}) {
        names.giveNumbers(name, {1});
    }
    for (const char* name :
         {"HDRMode", "ExpandGamut", "SubpixelLayout", "Gyroscope", "Accelerometer", "AccelerometerRest"}) {
        names.giveNumbers(name, {0});
    }
    for (const char* name : {"BrightnessNits", "PaperWhiteNits"}) {
        names.giveNumbers(name, {200});
    }
    names.giveNumbers("MaxNits", {1000});
    for (const int location : {0, 1}) {
        pass.hostValues[keyOfLocation(location)] = {.kind = ValueKind::Corner};
    }
    pass.hasOriginAtTop = names.isLast();
}

}  // namespace shadelab::retroarch
