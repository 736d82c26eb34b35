#include "report/tune_report.hpp"

#include <fmt/core.h>

#include "report/bench_json.hpp"

namespace shadelab {

std::vector<Fact> describe(const TuneResult& tune) {
    std::vector<Fact> facts = describe(tune.conditions);
    facts.push_back(
        {"Error",
         fmt::format("FLIP over covered pixels at most {}, and in any patch {:.4g}; views searched: {}",
                     tune.maxFlip, tune.maxFlipPatch, tune.views)});
    facts.push_back(
        {"Search", fmt::format("{} drawn, {} over the error budget, {} refused, {} failed in unseen views or "
                               "flickered; {:.1f} s in all",
                               tune.tried, tune.overBudget, tune.refused, tune.unconfirmed, tune.seconds)});
    return facts;
}

std::string conclusion(const TuneResult& tune) {
    constexpr double kLittleGain = 2;
    std::string headroom = describeHeadroom(tune.conditions, tune.reference.timing, tune.floor);
    if (tune.reference.timing.cpuBound) {
        return headroom;
    }
    if (!tune.improved()) {
        const char* advice = tune.exhausted ? "A larger error budget may find some of that."
                                            : "The search ran out of time: raise --budget.";
        return fmt::format("Nothing beats the reference, {}, within a FLIP of {}. {} {}",
                           tune.reference.technique, tune.maxFlip, headroom, advice);
    }
    const Estimate& speedup = tune.best.timing.speedup;
    return fmt::format(
        "Best: {} is {:.2f}x as fast as {} ({:.2f} to {:.2f}, on fresh frames), with a FLIP of {:.4f} and a "
        "worst patch of {:.4f}.{}",
        tune.best.technique, speedup.value, tune.reference.technique, speedup.low, speedup.high,
        tune.best.error.flipCovered, tune.best.error.flipPatch,
        speedup.value < kLittleGain ? " " + headroom : "");
}

std::vector<TechniqueResult> frontWithReference(const TuneResult& tune) {
    std::vector<TechniqueResult> results = tune.pareto;
    if (results.empty() || results.front().timing.verdict != Verdict::Reference) {
        results.insert(results.begin(), tune.reference);
    }
    return results;
}

std::string tuneText(const TuneResult& tune) {
    return toText(
        std::vector<Section>{{describe(tune), resultTable(frontWithReference(tune)), conclusion(tune)}});
}

Json tuneJson(const TuneResult& tune) {
    Json document = Json::document();
    addConditions(document, tune.conditions);
    document.set("max_flip", tune.maxFlip)
        .set("max_flip_patch", tune.maxFlipPatch)
        .set("views", tune.views)
        .set("tried", tune.tried)
        .set("over_budget", tune.overBudget)
        .set("refused", tune.refused)
        .set("unconfirmed", tune.unconfirmed)
        .set("floor", tune.floor ? timingJson(*tune.floor) : Json())
        .set("suggested_size", suggestedSizeJson(tune.conditions, tune.reference.timing))
        .set("exhausted", tune.exhausted)
        .set("seconds", tune.seconds)
        .set("improved", tune.improved())
        .set("conclusion", conclusion(tune))
        .set("reference", toJson(tune.reference))
        .set("best", toJson(tune.best))
        .set("pareto", Json::arrayOf(tune.pareto, [](const auto& result) { return toJson(result); }));
    return document;
}

}  // namespace shadelab
