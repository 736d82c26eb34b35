#include "rewrite/stage/staging.hpp"

#include <fmt/core.h>

#include <deque>
#include <mutex>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/retroarch.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "rewrite/stage/code_writer.hpp"
#include "rewrite/stage/planner.hpp"
#include "rewrite/stage/preset_passes.hpp"

namespace shadelab::stage {
namespace {

/// The result, without what the effect has already.
struct Moves {
    GeneratedPasses generated;
    std::vector<MovedWork> moves;
    std::vector<std::string> obstacles;
};

class Stager {
public:
    explicit Stager(const ShaderPart& part)
        : part_(part), effect_(part.effect), prices_(pricesFor(part.technique.stageFor)) {
        for (const CodeText* code : editableTextsOf(effect_)) {
            words_.merge(glsl::wordsIn(code->text));
        }
    }

    Moves run() && {
        PresetPasses preset(part_);
        const std::vector<BufferUse> uses = bufferUses(effect_);
        std::map<std::size_t, ReadPass> passes;
        std::size_t count = 0;
        for (std::size_t index = 0; index < effect_.passes.size(); ++index) {
            if (effect_.passes[index].isBuiltIn) {
                continue;
            }
            ++count;
            try {
                ReadPass read = preset.read(index);
                frameCost_ += passCost(read.setup, read.pass, prices_, true);
                if (uses[index].carriesState) {
                    throw InputError("later frames read it, so an error would pile up");
                }
                passes.emplace(index, std::move(read));
            } catch (const InputError& error) {
                moves_.obstacles.push_back(fmt::format("No work can be moved out of {}, since {}.",
                                                       fileNameOf(effect_.passes[index]), error.what()));
            }
        }
        for (auto& [index, read] : passes) {
            // A later pass may magnify an error.
            const double tolerance = part_.technique.stageError * (read.setup.isPicture ? 1 : 0.75);
            const std::size_t room = retroarch::kMostPasses - std::min(count, retroarch::kMostPasses);
            if (const std::optional<Plan> plan =
                    planPass(read.setup, read.pass, prices_, tolerance, room, frameCost_)) {
                count += plan->size() - 1;
                write(index, read.setup, *plan);
            }
        }
        return std::move(moves_);
    }

private:
    static std::string fileNameOf(const EffectPass& pass) {
        return printable(toUtf8(pathFromUtf8(pass.fragment.name).filename()));
    }

    std::string newAlias(const EffectPass& original, const std::string& stem) {
        for (int number = 1;; ++number) {
            std::string alias = fmt::format("{}{}", stem, number);
            if (words_.insert(retroarch::namesOfAlias(original, alias).sampler).second) {
                return alias;
            }
        }
    }

    void write(std::size_t index, Setup& setup, const Plan& plan) {
        const EffectPass& original = effect_.passes[index];
        const std::string file = fileNameOf(original);
        std::vector<GeneratedPass>& generated = moves_.generated[index];
        std::vector<std::string> aliases;
        for (const Pass& pass : plan) {
            GeneratedPass& own = generated.emplace_back(GeneratedPass{.size = pass.size});
            if (&pass != &plan.back()) {
                Texture& target = setup.textures[pass.target];
                aliases.push_back(own.alias = newAlias(original, pass.stem));
                target.names = retroarch::namesOfAlias(original, own.alias);
                own.sampling = target.channel;
                own.format = target.format;
                const std::string work = pass.stored.empty() ? "a part" : join(pass.stored, ", ");
                own.comment =
                    pass.purpose.empty()
                        ? fmt::format("{} draws nothing. Its size tells the later passes that of {}.",
                                      own.alias, file)
                        : fmt::format("{} computes {} of {},\n{}.\nIt was written by shadelab.", own.alias,
                                      work, file, pass.purpose);
                if (!pass.purpose.empty()) {
                    moves_.moves.push_back(
                        {original.fragment.name, pass.line,
                         fmt::format("Compute {} {}, in the added pass {}", work, pass.purpose, own.alias),
                         pass.saving / frameCost_});
                }
            } else {
                own.comment = fmt::format(
                    "This is {}, rewritten by shadelab with its calls inlined and its constants folded.",
                    file);
                own.comment += aliases.empty()
                                   ? ""
                                   : fmt::format("\nSome of its work is now done before it, in {}.",
                                                 join(aliases, ", "));
            }
            writeCode(setup, pass.graph, original.isVulkanGlsl ? "vec4" : "vec2", own);
        }
        if (plan.back().saving > 0) {
            moves_.moves.push_back(
                {original.fragment.name, 0,
                 "Compute what is constant or linear across the picture in the vertex shader",
                 plan.back().saving / frameCost_});
        }
    }

    const ShaderPart& part_;
    const Effect& effect_;
    const Prices& prices_;
    glsl::Names words_;
    Moves moves_;
    double frameCost_ = 0;
};

/// All that the moves depend on.
std::string keyOf(const ShaderPart& part) {
    std::string key = toString(part.technique) + part.effect.source;
    for (const EffectPass& pass : part.effect.passes) {
        key += pass.isVulkanGlsl ? retroarch::withIncludedFiles(pass.fragment) : pass.fragment.text;
        for (const AxisRule& rule : {pass.size.width, pass.size.height}) {
            key += fmt::format(" {} {}", static_cast<int>(rule.source), rule.scale);
        }
        key += std::to_string(static_cast<int>(pass.format.value_or(TargetFormat::Rgba8)));
        for (const auto& [name, channel] : pass.inputs) {
            key += fmt::format("{} {} {} {} {} {}", name, channel.pass,
                               static_cast<const void*>(channel.image.get()), channel.hasBorder,
                               static_cast<int>(channel.filter.value_or(Channel::Filter::Mipmap)),
                               static_cast<int>(channel.wrap.value_or(Wrap::Repeat)));
        }
    }
    for (const HostParameter& parameter : part.effect.parameters) {
        key += fmt::format(" {}", parameter.initial);
    }
    return key;
}

/// A technique is planned again for each size, and by each command that looks at it.
Moves rememberedMoves(const ShaderPart& part) {
    constexpr std::size_t kMostRemembered = 32;
    static std::mutex mutex;
    static std::deque<std::pair<std::string, Moves>> remembered;
    std::string key = keyOf(part);
    const std::lock_guard lock(mutex);
    if (const auto* known = findBy(remembered, key, &std::pair<std::string, Moves>::first)) {
        return known->second;
    }
    remembered.emplace_front(std::move(key), Stager(part).run());
    remembered.resize(std::min(remembered.size(), kMostRemembered));
    return remembered.front().second;
}

}  // namespace

StagedEffect stagedEffect(const ShaderPart& part) {
    if (part.technique.stage == Stage::Off || !part.effect.filtersGame) {
        return {part.effect};
    }
    Moves moves = rememberedMoves(part);
    return {
        moves.generated.empty() ? part.effect : retroarch::withGeneratedPasses(part.effect, moves.generated),
        std::move(moves.moves), std::move(moves.obstacles)};
}

std::vector<MovedWork> movesOf(const Technique& technique, const ShaderNode& node) {
    std::vector<MovedWork> moves;
    for (const ShaderPart& part : shaderPartsOf(technique, node)) {
        std::ranges::move(stagedEffect(part).moves, std::back_inserter(moves));
    }
    return moves;
}

}  // namespace shadelab::stage
