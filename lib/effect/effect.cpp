#include "effect/effect.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace shadelab {
namespace {

// One that a comment or a false #if holds counts too, which only keeps its buffer exact.
bool hasDiscard(std::string_view code) {
    constexpr std::string_view kKeyword = "discard";
    for (std::size_t at = code.find(kKeyword); at != std::string_view::npos;
         at = code.find(kKeyword, at + 1)) {
        const std::size_t next = code.find_first_not_of(" \t", at + kKeyword.size());
        if (next == std::string_view::npos || code[next] == ';' || code[next] == '\n') {
            return true;
        }
    }
    return false;
}

}  // namespace

Effect withFragments(Effect effect, std::vector<std::string> texts) {
    auto text = texts.begin();
    effect.common.text = effect.common.text.empty() ? "" : std::move(*text++);
    for (EffectPass& pass : effect.passes) {
        pass.fragment.text = std::move(*text++);
    }
    return effect;
}

std::vector<BufferUse> bufferUses(const Effect& effect) {
    std::vector<BufferUse> uses(effect.passes.size());
    const auto forEachRead = [&](const auto& visit) {
        for (std::size_t reader = effect.passes.size(); reader-- > 0;) {
            for (const auto& [sampler, channel] : effect.passes[reader].inputs) {
                if (channel.kind == Channel::Kind::Buffer) {
                    visit(reader, channel);
                }
            }
        }
    };
    forEachRead([&](std::size_t reader, const Channel& channel) {
        if (channel.pass >= uses.size() || channel.framesAgo < (channel.pass < reader ? 0 : 1)) {
            throw InputError(effect.passes[reader].fragment.name + " reads a buffer that is not yet drawn");
        }
        // A pixel that a buffer discards keeps what an earlier frame left there.
        const bool discards =
            hasDiscard(effect.common.text) || hasDiscard(effect.passes[channel.pass].fragment.text);
        BufferUse& use = uses[channel.pass];
        use.history = std::max({use.history, channel.framesAgo, discards ? 1 : 0});
        use.carriesState = use.history > 0;
        use.needsMipmaps |= channel.filter == Channel::Filter::Mipmap;
    });
    forEachRead([&](std::size_t reader, const Channel& channel) {
        uses[channel.pass].carriesState |= uses[reader].carriesState;
    });
    return uses;
}

bool hasFeedback(const Effect& effect) {
    return std::ranges::any_of(bufferUses(effect), &BufferUse::carriesState);
}

}  // namespace shadelab
