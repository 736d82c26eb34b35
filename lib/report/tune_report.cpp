#include "report/tune_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "report/bench_json.hpp"

namespace shadelab {
namespace {

/// "2.00x as fast as NAME (1.90 to 2.10)"
std::string describeSpeedup(const Timing& timing, const std::string& reference) {
    const Estimate& speedup = timing.speedup;
    const std::string ratio =
        fmt::format("{:.2f}x as fast{}", speedup.value, reference.empty() ? "" : " as " + reference);
    return timing.isEstimated() ? "estimated to be " + ratio
                                : fmt::format("{} ({:.2f} to {:.2f}{})", ratio, speedup.low, speedup.high,
                                              reference.empty() ? "" : ", on fresh frames");
}

std::string describeJudged(const JudgedOver& judged) {
    std::vector<std::string> parts = {
        fmt::format("{} moments from {:.3g} to {:.4g} s", judged.times.size(), *judged.times.begin(),
                    *judged.times.rbegin()),
        join(mapped(judged.sizes, [](Size size) { return toString(size); }), ", ")};
    parts.insert(parts.end(), judged.mouse ? 1 : 0, "the mouse");
    for (const auto& [name, range] : judged.uniforms) {
        parts.push_back(fmt::format("{} from {:g} to {:g}", name, range.low, range.high));
    }
    for (const auto& [name, inputs] : judged.channels) {
        parts.push_back(fmt::format("{} in channel {}", join(inputs, ", "), name));
    }
    parts.insert(parts.end(), judged.alpha ? 1 : 0, "alpha");
    parts.insert(parts.end(), judged.hdr ? 1 : 0, "values above 1");
    return join(parts, "; ");
}

Json judgedJson(const JudgedOver& judged) {
    const auto sizeJson = [](Size size) {
        return Json::object({{"width", size.width}, {"height", size.height}});
    };
    const auto uniformJson = [](const std::pair<std::string, ValueRange>& uniform) {
        return Json::object(
            {{"name", uniform.first}, {"range", Json::array({uniform.second.low, uniform.second.high})}});
    };
    const auto channelJson = [](const std::pair<std::string, std::vector<std::string>>& channel) {
        return Json::object({{"name", channel.first}, {"inputs", Json::arrayOf(channel.second)}});
    };
    return Json::object({{"times", Json::arrayOf(judged.times)},
                         {"sizes", Json::arrayOf(judged.sizes, sizeJson)},
                         {"mouse", judged.mouse},
                         {"uniforms", Json::arrayOf(judged.uniforms, uniformJson)},
                         {"channels", Json::arrayOf(judged.channels, channelJson)},
                         {"alpha", judged.alpha},
                         {"hdr", judged.hdr}});
}

}  // namespace

std::string describeEditedFile(const TuneResult& tune) {
    std::vector<std::string> sentences;
    if (tune.dropIn) {
        sentences.push_back(fmt::format("As a drop-in file with no other change, {} is {}.",
                                        tune.dropIn->technique, describeSpeedup(tune.dropIn->timing, "")));
    } else if (tune.hasCode) {
        sentences.emplace_back(
            !tune.moves.empty() && tune.source.edits.empty()
                ? "The gain comes from moving work, so there is no drop-in file."
            : tune.source.edits.empty()
                ? "Your code is unchanged, so there is no faster drop-in file."
                : "The edits hold only with the winner's options, so there is no drop-in file.");
    }
    if (!tune.valuesAgainstMoves.empty()) {
        const auto spelled = [](const auto& uniform) {
            return fmt::format("{}={:g}", uniform.first, fmt::join(uniform.second, ":"));
        };
        sentences.push_back(
            fmt::format("No work was moved, since that changes the picture with {}. If you never need one of "
                        "those values, leave it out with --range.",
                        join(mapped(tune.valuesAgainstMoves, spelled), ", ")));
    }
    if (tune.changesAboveOne) {
        sentences.emplace_back(
            "The edits change values above 1, which were not judged: use --hdr if your host shows them.");
    }
    if (std::ranges::any_of(tune.source.edits, &SourceEdit::paysOnlyInSoftware)) {
        sentences.emplace_back(
            "An edit marked \"software only\" saves what most GPUs do not spend, and may slow them down.");
    }
    if (tune.conditions.estimatedFor && !tune.isRepeatable) {
        sentences.emplace_back("The clock cut the search short, so another run may differ.");
    }
    if (const std::string caution = softwareCaution(tune.conditions); !caution.empty()) {
        sentences.push_back(caution);
    }
    return join(sentences, " ");
}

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

    if (tune.screened > 0 || !tune.sourceNote.empty()) {
        facts.push_back({"Source", tune.sourceNote.empty() ? fmt::format("{} edits screened", tune.screened)
                                                           : "not edited: " + tune.sourceNote});
    }
    if (!tune.judged.times.empty()) {
        facts.push_back({"Judged over", describeJudged(tune.judged)});
    }
    for (const UneditedCode& code : tune.leftAlone) {
        facts.push_back({"Left alone", fmt::format("{}:{}: {}", code.file, code.line, code.reason)});
    }
    return facts;
}

namespace {

std::string describeWinner(const TuneResult& tune) {
    constexpr double kLittleGain = 2;
    std::string headroom = describeHeadroom(tune.conditions, tune.reference.timing, tune.floor);
    if (tune.reference.timing.cpuBound) {
        return headroom;
    }
    if (!tune.improved()) {
        const char* advice = tune.exhausted                ? "A larger error budget may find some of that."
                             : tune.conditions.interrupted ? "The search was interrupted."
                                                           : "The search ran out of time: raise --budget.";
        return fmt::format("Nothing beats the reference, {}, within a FLIP of {}. {}{}",
                           tune.reference.technique, tune.maxFlip, headroom.empty() ? "" : headroom + " ",
                           advice);
    }
    return fmt::format("Best: {} is {}, with a FLIP of {:.4f} and a worst patch of {:.4f}.{}",
                       tune.best.technique, describeSpeedup(tune.best.timing, tune.reference.technique),
                       tune.best.error.flipCovered, tune.best.error.flipPatch,
                       tune.best.timing.speedup.value < kLittleGain ? " " + headroom : "");
}

}  // namespace

std::string conclusion(const TuneResult& tune) {
    const std::string edited = describeEditedFile(tune);
    return std::string(trim(describeWinner(tune))) + (edited.empty() ? "" : " ") + edited;
}

std::vector<TechniqueResult> frontWithReference(const TuneResult& tune) {
    std::vector<TechniqueResult> results = tune.pareto;
    if (results.empty() || results.front().timing.verdict != Verdict::Reference) {
        results.insert(results.begin(), tune.reference);
    }
    return results;
}

TextTable frontTable(const TuneResult& tune) {
    TextTable table = resultTable(frontWithReference(tune));
    // The same pixels in some views do not make a technique exact.
    for (TextTable::Row& row : table.rows) {
        std::replace(row.begin() + 1, row.end(), std::string("exact"), std::string("inf"));
    }
    return table;
}

TextTable editTable(const TuneResult& tune) {
    TextTable table{
        {{"Edit"},
         {"Line"},
         {tune.conditions.estimatedFor ? "Estimated saving" : "Time saved", TextTable::Align::Right},
         {"FLIP added", TextTable::Align::Right}}};
    for (const SourceEdit& edit : tune.changes()) {
        const std::string place =
            tune.source.texts.size() != 1 && edit.line > 0 ? shortNameOfText(edit.file) + ":" : "";
        table.rows.push_back({edit.description + (edit.paysOnlyInSoftware ? " (software only)" : ""),
                              edit.line > 0 ? place + std::to_string(edit.line) : "",
                              fmt::format("{:.1f}%", 100 - 100 / edit.speedup),
                              fmt::format("{:+.4f}", edit.flipAdded)});
    }
    return table;
}

std::string tuneText(const TuneResult& tune) {
    std::vector<Section> sections = {{describe(tune), frontTable(tune)}};
    if (!tune.changes().empty()) {
        sections.push_back({{}, editTable(tune)});
    }
    sections.back().note = conclusion(tune);
    return toText(sections);
}

Json tuneJson(const TuneResult& tune) {
    const auto editJson = [](const SourceEdit& edit) {
        return Json::object({{"file", edit.file},
                             {"line", edit.line},
                             {"description", edit.description},
                             {"saved", 1 - 1 / edit.speedup},
                             {"flip_added", edit.flipAdded},
                             {"software_only", edit.paysOnlyInSoftware}});
    };
    Json document = Json::document();
    addConditions(document, tune.conditions);
    document.set("max_flip", tune.maxFlip)
        .set("max_flip_patch", tune.maxFlipPatch)
        .set("views", tune.views)
        .set("tried", tune.tried)
        .set("over_budget", tune.overBudget)
        .set("refused", tune.refused)
        .set("unconfirmed", tune.unconfirmed)
        .set("screened", tune.screened)
        .set("source_note", tune.sourceNote.empty() ? Json() : Json(tune.sourceNote))
        .set("varied_inputs",
             Json::arrayOf(tune.variedInputs, [](const std::string& name) { return Json(name); }))
        .set("edits", Json::arrayOf(tune.changes(), editJson))
        .set("left_alone",
             Json::arrayOf(
                 tune.leftAlone,
                 [](const UneditedCode& code) {
                     return Json::object({{"file", code.file}, {"line", code.line}, {"reason", code.reason}});
                 }))
        .set("values_against_moves",
             Json::arrayOf(
                 tune.valuesAgainstMoves,
                 [](const auto& uniform) {
                     return Json::object({{"name", uniform.first}, {"value", Json::arrayOf(uniform.second)}});
                 }))
        .set("judged", judgedJson(tune.judged))
        .set("changes_above_one", tune.changesAboveOne)
        .set("drop_in", tune.dropIn ? toJson(*tune.dropIn) : Json())
        .set("floor", tune.floor ? timingJson(*tune.floor) : Json())
        .set("suggested_size", suggestedSizeJson(tune.conditions, tune.reference.timing))
        .set("exhausted", tune.exhausted)
        .set("repeatable", tune.isRepeatable)
        .set("seconds", tune.seconds)
        .set("improved", tune.improved())
        .set("conclusion", conclusion(tune))
        .set("reference", toJson(tune.reference))
        .set("best", toJson(tune.best))
        .set("pareto", Json::arrayOf(tune.pareto, [](const auto& result) { return toJson(result); }));
    return document;
}

}  // namespace shadelab
