// Where a preset gives its last pass a size, RetroArch draws that pass to a texture and then copies it to the
// screen. If the size is the screen's own, the two can be one pass. The screen's rows run the other way, so
// nothing in the pass may depend on which way they run.
#include "core/error.hpp"
#include "rewrite/stage/pass_source.hpp"
#include "rewrite/stage/simulation.hpp"
#include "technique/user_code.hpp"

namespace shadelab::stage {
namespace {

/// Whether it has just `gl_Position = MATRIX * CORNER;`, and no other use for any of the three.
bool placesCornersPlainly(const StageSource& vertex) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(vertex.source->text);
    const auto countOf = [&](std::string_view word) {
        return std::ranges::count(tokens, word, &glsl::Token::text);
    };
    const auto first = std::ranges::find(tokens, "gl_Position", &glsl::Token::text);
    return countOf("gl_Position") == 1 && tokens.end() - first > 5 && first[3].text == "*" &&
           first[5].text == ";" && countOf(first[2].text) == 2 && countOf(first[4].text) == 2;
}

bool mayJumpBetweenRows(const ShaderPart& part, std::size_t pass) {
    try {
        const ReadPass read = presetPasses(part)->read(pass);
        return jumpsBetweenRows(read.setup, read.pass);
    } catch (const InputError&) {
        return true;
    }
}

/// Each pass takes its size from the one before.
bool fillsScreen(const Effect& effect, std::size_t last) {
    for (const auto axis : kAxisRules) {
        std::size_t pass = last;
        while (pass > 0 && (effect.passes[pass].size.*axis).source == AxisRule::Source::Input &&
               (effect.passes[pass].size.*axis).scale == 1) {
            --pass;
        }
        if (const AxisRule& rule = effect.passes[pass].size.*axis;
            rule.source != AxisRule::Source::Output || rule.scale != 1) {
            return false;
        }
    }
    return true;
}

}  // namespace

bool hasNeedlessLastCopy(const ShaderPart& part, std::span<const BoundPass> bound) {
    const Effect& effect = part.effect;
    if (!effect.filtersGame || !effect.passes.back().isBuiltIn) {
        return false;
    }
    const std::size_t last = effect.passes.size() - 2;
    const EffectPass& pass = effect.passes[last];
    const auto followsRows = [](const std::string& word) {
        return word == "gl_FragCoord" || word.starts_with("dFdy");
    };
    const bool keepsColors = pass.format == TargetFormat::Rgba8 || pass.format == TargetFormat::Rgba16f ||
                             pass.format == TargetFormat::Rgba32f;
    return keepsColors && fillsScreen(effect, last) && bufferUses(effect)[last].history == 0 &&
           std::ranges::none_of(bound[last].fragment->words, followsRows) &&
           placesCornersPlainly(
               readStageSource(*preprocessPass(part, last, StageKind::Vertex), pass, StageKind::Vertex)) &&
           !mayJumpBetweenRows(part, last);
}

}  // namespace shadelab::stage
