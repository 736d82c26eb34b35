#include "rewrite/stage/staging.hpp"

#include <fmt/core.h>

#include <deque>
#include <mutex>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/retroarch.hpp"
#include "rewrite/stage/code_writer.hpp"
#include "rewrite/stage/planner.hpp"

namespace shadelab::stage {
namespace {

/// The result, without what the effect has already.
struct Moves {
    GeneratedPasses generated;
    std::vector<MovedWork> moves;
    std::vector<std::string> obstacles;
    double frameCost = 0;
    // These two change the preset before its passes are planned.
    std::set<std::size_t> narrowed;
    bool dropsLastCopy = false;
};

std::string fileNameOf(const EffectPass& pass) {
    return printable(toUtf8(pathFromUtf8(pass.fragment.name).filename()));
}

class Stager {
public:
    Stager(const ShaderPart& part, std::span<const BoundPass> bound, PassSource& source)
        : part_(part),
          bound_(bound),
          source_(source),
          effect_(part.effect),
          prices_(pricesFor(part.technique.stageFor)) {
        for (const CodeText* code : editableTextsOf(effect_)) {
            words_.merge(glsl::wordsIn(code->text));
        }
    }

    Moves run() && {
        const std::vector<BufferUse> uses = bufferUses(effect_);
        std::map<std::size_t, ReadPass> passes;
        std::size_t count = 0;
        for (std::size_t index = 0; index < effect_.passes.size(); ++index) {
            if (effect_.passes[index].isBuiltIn || bound_[index].fragment == nullptr) {
                continue;
            }
            ++count;
            try {
                ReadPass read = source_.read(index);
                if (read.pass.graph.size() > limits::kPlannedOperations) {
                    throw InputError(fmt::format("it has over {} operations once its loops are unrolled",
                                                 limits::kPlannedOperations));
                }
                moves_.frameCost += passCost(read.setup, read.pass, prices_, true);
                if (uses[index].carriesState) {
                    throw InputError("later frames read it, so an error would pile up");
                }
                passes.emplace(index, std::move(read));
            } catch (const InputError& error) {
                noteObstacle(index, error);
            }
        }
        for (auto& [index, read] : passes) {
            // A later pass may magnify an error.
            const double tolerance = part_.technique.stageError * (read.setup.isPicture ? 1 : 0.75);
            const std::size_t room = source_.mostPasses() - std::min(count, source_.mostPasses());
            try {
                if (const std::optional<Plan> plan =
                        planPass(read.setup, read.pass, prices_, tolerance, room, moves_.frameCost)) {
                    count += plan->size() - 1;
                    write(index, read.setup, *plan);
                }
            } catch (const InputError& error) {
                noteObstacle(index, error);
            }
        }
        return std::move(moves_);
    }

private:
    void noteObstacle(std::size_t index, const InputError& error) {
        moves_.obstacles.push_back(fmt::format("No work can be moved out of {}, since {}.",
                                               fileNameOf(effect_.passes[index]), error.what()));
    }

    std::string newAlias(const std::string& stem) {
        for (int number = 1;; ++number) {
            std::string alias = fmt::format("{}{}", stem, number);
            if (words_.insert(source_.namesOfAlias(alias).sampler).second) {
                return alias;
            }
        }
    }

    /// The input is an image, or has a size that follows the screen's.
    static void resolveSize(const Setup& setup, GeneratedPass& pass) {
        const Texture& source = setup.textures[setup.source];
        for (std::size_t axis = 0; axis < 2; ++axis) {
            AxisRule& rule = pass.size.*kAxisRules[axis];
            if (rule.source == AxisRule::Source::Input && source.channel.kind == Channel::Kind::Scene) {
                rule.source = AxisRule::Source::Output;
            } else if (rule.source == AxisRule::Source::Input) {
                pass.sizingInput = source.names.sampler;
            }
        }
    }

    void write(std::size_t index, Setup& setup, const Plan& plan) {
        const EffectPass& original = effect_.passes[index];
        const std::string file = fileNameOf(original);
        std::vector<GeneratedPass>& generated = moves_.generated[index];
        std::vector<std::string> aliases;
        for (const Pass& pass : plan) {
            GeneratedPass& own =
                generated.emplace_back(GeneratedPass{.size = pass.size, .isStill = pass.isStill});
            if (!setup.chainsSizes) {
                resolveSize(setup, own);
            }
            if (&pass != &plan.back()) {
                Texture& target = setup.textures[pass.target];
                aliases.push_back(own.alias = newAlias(pass.stem));
                target.names = source_.namesOfAlias(own.alias);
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
                         pass.saving / moves_.frameCost});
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
            for (const auto& [description, saving] : pass.rewrites) {
                moves_.moves.push_back(
                    {original.fragment.name, 0,
                     description + (own.alias.empty() ? "" : ", in the added pass " + own.alias),
                     saving / moves_.frameCost});
            }
            writeCode(setup, pass.graph, source_.sizeType(), own);
        }
        if (plan.back().saving > 0) {
            moves_.moves.push_back(
                {original.fragment.name, 0,
                 "Compute what is constant or linear across the picture in the vertex shader",
                 plan.back().saving / moves_.frameCost});
        }
    }

    const ShaderPart& part_;
    std::span<const BoundPass> bound_;
    PassSource& source_;
    const Effect& effect_;
    const Prices& prices_;
    glsl::Names words_;
    Moves moves_;
};

std::unique_ptr<PassSource> passSourceOf(const ShaderPart& part, std::span<const BoundPass> bound) {
    return part.effect.filtersGame ? presetPasses(part) : screenPasses(part, bound);
}

Effect withChangedTargets(Effect effect, const std::set<std::size_t>& narrowed, bool dropsLastCopy) {
    effect = narrowed.empty() ? effect : retroarch::withNarrowTargets(std::move(effect), narrowed);
    return dropsLastCopy ? retroarch::withLastPassOnScreen(effect) : effect;
}

/// The pixels of a preset's pass, in the usual case.
double usualAreaOf(const Effect& effect, std::size_t pass) {
    Size size = kUsualGame;
    for (std::size_t index = 0; index <= pass; ++index) {
        size = effect.passes[index].isOfPreset ? effect.passes[index].size.sizeFor(kScreens[0], {&size, 1})
                                               : size;
    }
    return static_cast<double>(size.area());
}

Moves findMoves(ShaderPart part, std::span<const BoundPass> bound) {
    const std::set<std::size_t> narrowed = passesToNarrow(part);
    const bool dropsLastCopy = hasNeedlessLastCopy(part, bound);
    part.effect = withChangedTargets(std::move(part.effect), narrowed, dropsLastCopy);
    const std::unique_ptr<PassSource> source = passSourceOf(part, bound);
    Moves moves = Stager(part, bound, *source).run();
    moves.narrowed = narrowed;
    moves.dropsLastCopy = dropsLastCopy;
    const Prices& prices = pricesFor(part.technique.stageFor);
    const auto note = [&](const std::string& file, const std::string& description, double saved) {
        moves.moves.push_back({file, 0, description, saved / (saved + moves.frameCost)});
    };
    for (const std::size_t pass : narrowed) {
        const EffectPass& own = part.effect.passes[pass];
        note(own.fragment.name,
             fmt::format("Store the result of {} in 8 bits, and not in floats", fileNameOf(own)),
             prices.floatPixel * usualAreaOf(part.effect, pass));
    }
    if (dropsLastCopy) {
        note(part.effect.name, "Draw the last pass to the screen, with no copy",
             prices.pass + (prices.pixel + prices.tap) * static_cast<double>(kScreens[0].area()));
    }
    return moves;
}

/// All that the moves depend on.
std::string keyOf(const ShaderPart& part, std::span<const BoundPass> bound) {
    std::string key = fmt::format("{} {} {} {} {}", toString(part.technique), part.effect.name,
                                  part.effect.source, part.post, bound.size());
    for (std::size_t index = 0; index < bound.size(); ++index) {
        const EffectPass& pass = part.effect.passes[index];
        if (pass.isBuiltIn) {
            continue;
        }
        key += (bound[index].fragment != nullptr ? bound[index].fragment->source->text : "") +
               pass.vertex.text + (bound[index].isOverScreen ? "screen" : "");
        key += join({bound[index].givenUniforms.begin(), bound[index].givenUniforms.end()}, " ");
        for (const AxisRule& rule : {pass.size.width, pass.size.height}) {
            key += fmt::format(" {} {}", static_cast<int>(rule.source), rule.scale);
        }
        key += std::to_string(static_cast<int>(pass.format.value_or(TargetFormat::Rgba8)));
        for (const auto& [name, channel] : bound[index].samplers) {
            const Size size = channel.image ? channel.image->size : Size();
            key += fmt::format("{} {} {} {} {} {} {} {}", name, channel.source, channel.pass, size.width,
                               size.height, channel.hasBorder,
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
Moves rememberedMoves(const ShaderPart& part, std::span<const BoundPass> bound) {
    constexpr std::size_t kMostRemembered = 32;
    static std::mutex mutex;
    static std::deque<std::pair<std::string, Moves>> remembered;
    std::string key = keyOf(part, bound);
    const std::lock_guard lock(mutex);
    if (const auto* known = findBy(remembered, key, &std::pair<std::string, Moves>::first)) {
        return known->second;
    }
    remembered.emplace_front(std::move(key), findMoves(part, bound));
    remembered.resize(std::min(remembered.size(), kMostRemembered));
    return remembered.front().second;
}

}  // namespace

StagedEffect stagedEffect(ShaderPart part, std::span<const BoundPass> bound) {
    Moves moves = rememberedMoves(part, bound);
    part.effect = withChangedTargets(std::move(part.effect), moves.narrowed, moves.dropsLastCopy);
    return {moves.generated.empty() ? part.effect : passSourceOf(part, bound)->withPasses(moves.generated),
            std::move(moves.moves), std::move(moves.obstacles)};
}

}  // namespace shadelab::stage
