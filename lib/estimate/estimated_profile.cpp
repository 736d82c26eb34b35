#include "estimate/estimated_profile.hpp"

#include <numeric>
#include <set>

#include "estimate/compiled_program.hpp"
#include "estimate/estimator.hpp"
#include "language/webgl_rules.hpp"
#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {
namespace {

/// By file, line and, for a function, its name.
using SharesByPlace = std::map<std::tuple<std::string, int, std::string>, CodeShare>;

/// Null for a line of the lab's.
const SourceLine* usersLineOf(const ShaderStage& stage, int line) {
    const int index = line - stage.firstUserLine;
    const bool isWithin = stage.userSource && index >= 0 && index < std::ssize(stage.userSource->lines);
    return isWithin && stage.userSource->lines[index].number > 0 ? &stage.userSource->lines[index] : nullptr;
}

std::string functionAsWritten(const std::string& name, bool isOfModel) {
    return name == "shadelab_main"                 ? "main"
           : isOfModel && name.starts_with("user") ? name.substr(prefixedName("x").size() - 1)
                                                   : glsl::nameAsWritten(name);
}

/// Gives the share to each line and function of the user's on the way to this origin. Returns whether it has
/// any.
bool addShare(const CompiledStage& stage, std::uint32_t origin, double share, bool isOfModel,
              SharesByPlace& shares) {
    std::set<const CodeShare*> given;
    for (; origin != 0; origin = stage.code.origins[origin].caller) {
        const scalar::Origin& place = stage.code.origins[origin];
        const bool isInnermost = given.empty();
        for (const auto& [number, name] :
             {std::pair(place.line, std::string()),
              {place.functionLine, functionAsWritten(place.function, isOfModel)}}) {
            if (const SourceLine* line = usersLineOf(stage.source, number)) {
                CodeShare& entry =
                    shares.try_emplace({line->file, line->number, name}, CodeShare{name, *line})
                        .first->second;
                const double sum = entry.share.value + (given.insert(&entry).second ? share : 0);
                entry.share = {sum, sum, sum};
                entry.ownShare += isInnermost ? share : 0;
            }
        }
    }
    return !given.empty();
}

void listEstimatedShares(const FrameCost& cost, bool isOfModel, Profile& profile) {
    SharesByPlace shares;
    double ofCode = 0;
    for (const PassCost& pass : cost.passes) {
        // Where units overlap, each has its part of the time that they take together.
        const double busy = std::accumulate(pass.unitMs.begin(), pass.unitMs.end() - 1, 0.0);
        const double perPicosecond = busy > 0 ? 1e-9 * (pass.ms - pass.unitMs.back()) / busy / cost.ms() : 0;
        for (const auto& [stage, picoseconds] : pass.picosecondsByOrigin) {
            for (std::uint32_t origin = 0; origin < picoseconds.size(); ++origin) {
                const double share = picoseconds[origin] * perPicosecond;
                ofCode += addShare(*stage, origin, share, isOfModel, shares) ? share : 0;
            }
        }
    }
    profile.codeShare = {ofCode, ofCode, ofCode};
    for (const auto& [place, entry] : shares) {
        if (!entry.name.empty() || entry.share.value > kLeastListedShare) {
            (entry.name.empty() ? profile.lines : profile.functions).push_back(entry);
        }
    }
    sortShares(profile);
}

}  // namespace

Profile estimateProfile(Renderer& renderer, const Scene& scene, const Technique& technique,
                        const std::shared_ptr<const Gpu>& gpu, const ProfileOptions& options) {
    requireInspection(renderer);
    const std::unique_ptr<Pipeline> pipeline =
        renderer.createPipeline(technique, gpu->suited(options.settings));
    const auto [frame, cost] = Estimator(gpu).typicalFrame(
        *pipeline, animationFrames(scene, options.startSeconds, feedsBack(technique, scene)));
    Profile profile{conditionsOf(options.sceneName, renderer, *pipeline, frame, options.startSeconds, {}),
                    toString(technique), cost.ms()};
    profile.conditions.estimatedFor = gpu->about;
    profile.limitedBy = cost.limitedBy();
    for (const PassCost& pass : cost.passes) {
        const double share = pass.ms / cost.ms();
        profile.passes.push_back({pass.name, pass.ms, {share, share, share}, std::string(pass.limitedBy())});
    }
    if (!hasUserCode(technique) && !frame.shader.effect) {
        pipeline->draw(frame);
        profile.picture = pipeline->read();
        return profile;
    }
    const UserCode code = checkedUserCode(renderer, technique, frame);
    profile.texts = code.listedTexts();
    RunCounter counter(renderer, code);
    addIterations(counter, frame, options.settings, profile);
    listEstimatedShares(cost, code.shader() == nullptr, profile);
    return profile;
}

}  // namespace shadelab
