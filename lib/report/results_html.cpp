#include <fmt/core.h>

#include <algorithm>

#include "core/size_text.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "report/html.hpp"
#include "report/html_page.hpp"
#include "report/tune_report.hpp"

namespace shadelab {
namespace {

constexpr Size kTradeOffSize{1078, 400};
constexpr std::string_view kTradeOffNote =
    "Down and to the left is better. Whiskers are 95% intervals of the median time; the verdicts above come "
    "from paired frames, which resolve smaller differences. FLIP is averaged over the pixels that geometry "
    "covers.";

/// Without the model, where that is the reference's and options follow.
std::string shortLabel(const std::string& technique, const std::string& reference) {
    const std::string model = reference.substr(0, reference.find(',')) + ',';
    return technique.starts_with(model) ? technique.substr(model.size()) : technique;
}

ChartPoint tradeOffPoint(const TechniqueResult& result, const TechniqueResult& reference) {
    const Estimate& time = result.timing.medianMs;
    if (result.timing.isEstimated()) {
        return {time.value, result.error.flipCovered, std::nullopt,
                shortLabel(result.technique, reference.technique),
                fmt::format("{}: an estimated {} ms, FLIP {:.4f}", result.technique,
                            formatMeasure(time.value), result.error.flipCovered)};
    }
    return {time.value, result.error.flipCovered, ChartRange{time.low, time.high},
            shortLabel(result.technique, reference.technique),
            fmt::format("{}: {} ms ({} to {}), FLIP {:.4f}", result.technique, formatMeasure(time.value),
                        formatMeasure(time.low), formatMeasure(time.high), result.error.flipCovered)};
}

/// Error against time, coloured by verdict, on top of `guides`. The first result is the reference.
Figure tradeOffFigure(std::span<const TechniqueResult> results, std::vector<Series> guides) {
    constexpr int kBlue = 1;
    constexpr int kOrange = 2;
    constexpr int kGreen = 3;
    Chart chart{
        "",
        {results.front().timing.isEstimated() ? "Estimated frame time (ms)" : "Median frame time (ms)"},
        {"Image error (FLIP)"},
        std::move(guides)};
    for (const auto& [verdict, color] :
         {std::pair(Verdict::Slower, kOrange), std::pair(Verdict::Same, kBlue),
          std::pair(Verdict::Faster, kGreen), std::pair(Verdict::Reference, 0)}) {
        Series series{std::string(toString(verdict)), {}, Series::Style::Dots, color};
        for (const TechniqueResult& result : results) {
            if (result.timing.verdict == verdict) {
                series.points.push_back(tradeOffPoint(result, results.front()));
            }
        }
        chart.series.push_back(series);
    }
    return {"", "", {chart}, 1, kTradeOffSize};
}

std::string speedupRemark(const TechniqueResult& result) {
    const Estimate& speedup = result.timing.speedup;
    return fmt::format("{} · FLIP {:.4f} · worst patch {:.4f} · max error {}",
                       result.timing.isEstimated() ? fmt::format("Estimated speed-up {:.2f}×", speedup.value)
                                                   : fmt::format("Speed-up {:.2f}× ({:.2f} to {:.2f})",
                                                                 speedup.value, speedup.low, speedup.high),
                       result.error.flipCovered, result.error.flipPatch, result.error.maxError);
}

void addComparisons(HtmlPage& page, const TechniqueResult& reference, std::span<const TechniqueResult> others,
                    std::string_view winner) {
    if (reference.image.pixels.empty()) {
        return;
    }
    page.addHeading("Pictures");
    const std::string referencePng = encodePng(reference.image);
    if (others.empty()) {
        page.addPicture({reference.technique, referencePng});
        return;
    }
    page.addFlipKey();
    const HtmlPage::SharedPicture left = page.share({reference.technique, referencePng});
    for (const TechniqueResult& result : others) {
        const bool ownView = !result.referenceImage.pixels.empty();
        const Image& expected = ownView ? result.referenceImage : reference.image;
        if (result.image.size == expected.size) {
            page.beginCard(result.technique, speedupRemark(result),
                           result.technique == winner ? HtmlPage::Tone::Good : HtmlPage::Tone::Plain);
            const auto [error, flip] = compareImages(expected, result.image);
            page.addWipe(ownView ? page.share({reference.technique, encodePng(expected)}) : left,
                         {result.technique, encodePng(result.image)});
            page.addPicture({"FLIP map, with the worst patch marked",
                             encodePng(error.flipPatch > 0 ? withOutline(flipImage(flip), error.worstPatch)
                                                           : flipImage(flip))});
            if (error.flipPatch > 0) {
                page.addPicture({"The worst patch, enlarged: reference on the left",
                                 encodePng(enlargedPair(expected, result.image, error.worstPatch))});
            }
            page.endCard();
        }
    }
}

HtmlPage winnerPage(std::string_view command, const RunConditions& conditions,
                    const TechniqueResult& reference, const TechniqueResult& winner,
                    std::string_view otherwise) {
    const bool won = winner.timing.verdict == Verdict::Faster;
    const Estimate& speedup = winner.timing.speedup;
    const bool isEstimated = conditions.estimatedFor.has_value();
    const std::string headline =
        won ? fmt::format("{} is {}{:.2f}× as fast as {}, at FLIP {:.3f}", winner.technique,
                          isEstimated ? "estimated to be " : "", speedup.value, reference.technique,
                          winner.error.flipCovered)
            : std::string(otherwise);
    HtmlPage page(command, subjectOf(conditions), headline,
                  won ? HtmlPage::Tone::Good : HtmlPage::Tone::Plain);
    const auto timeOf = [&](const std::string& label, const TechniqueResult& result) {
        return Fact{label + (isEstimated ? ", estimated" : ""),
                    formatMeasure(result.timing.medianMs.value) + " ms"};
    };
    std::vector<Fact> figures{timeOf("Reference frame", reference)};
    if (won) {
        figures.insert(figures.begin(),
                       {isEstimated ? Fact{"Speed-up, estimated", fmt::format("{:.2f}×", speedup.value)}
                                    : Fact{"Speed-up, 95% interval",
                                           fmt::format("{:.2f}–{:.2f}×", speedup.low, speedup.high)},
                        {"Image error (FLIP)", fmt::format("{:.4f}", winner.error.flipCovered)},
                        {"Worst patch", fmt::format("{:.4f}", winner.error.flipPatch)},
                        timeOf("Its frame", winner)});
    } else {
        figures.push_back(isEstimated ? Fact{"Limited by", reference.timing.limitedBy}
                                      : Fact{"Frames a second", formatMeasure(reference.timing.fps())});
    }
    page.addKeyFigures(figures);
    return page;
}

HtmlPage benchFrontPage(std::span<const BenchResult> runs) {
    const BenchResult& run = runs.front();
    if (runs.size() > 1) {
        return {"bench", subjectOf(run.conditions), fmt::format("A sweep of {} runs", runs.size()),
                HtmlPage::Tone::Plain};
    }
    const TechniqueResult& reference = run.results.front();
    const TechniqueResult* winner = &reference;
    for (const TechniqueResult& result : run.results) {
        if (result.timing.verdict == Verdict::Faster && !reference.timing.cpuBound &&
            result.timing.speedup.value > winner->timing.speedup.value) {
            winner = &result;
        }
    }
    return winnerPage("bench", run.conditions, reference, *winner,
                      reference.timing.cpuBound ? "This frame is CPU-bound"
                      : run.results.size() == 1 ? reference.technique
                                                : "Nothing is measurably faster than " + reference.technique);
}

void addBenchRun(HtmlPage& page, const BenchResult& run) {
    page.addFacts(describe(run.conditions));
    page.addTable(benchTable(run));
    page.addNote(benchNote(run));
    std::vector<Series> guides;
    if (run.floor) {
        double worst = 0.01;
        for (const TechniqueResult& result : run.results) {
            worst = std::max(worst, result.error.flipCovered);
        }
        const double time = run.floor->timing.medianMs.value;
        guides.push_back({"no lighting", {{time, 0}, {time, worst}}, Series::Style::Dashed});
    }
    page.addHeading("Error against time");
    page.addFigure(tradeOffFigure(run.results, guides));
    page.addNote(kTradeOffNote);
    addComparisons(page, run.results.front(), std::span(run.results).subspan(1), "");
}

std::vector<Series> tuneGuides(const TuneResult& tuned) {
    constexpr int kPurple = 5;
    Series front{"Pareto front", {}, Series::Style::Line, kPurple};
    double slowest = tuned.reference.timing.medianMs.value;
    for (const TechniqueResult& result : tuned.pareto) {
        front.points.push_back({result.timing.medianMs.value, result.error.flipCovered});
        slowest = std::max(slowest, result.timing.medianMs.value);
    }
    return {{"error budget", {{0, tuned.maxFlip}, {slowest, tuned.maxFlip}}, Series::Style::Dashed}, front};
}

TuneResult withUnwrittenCodeRenamed(TuneResult tuned) {
    const std::string file = tuned.source.edits.empty() ? "" : tuned.bestTechnique.model->name;
    const auto rename = [&](TechniqueResult& result) {
        if (!file.empty() && result.technique.starts_with(file)) {
            const std::string options = result.technique.substr(file.size());
            result.technique = "your edited code" + (options.empty() ? "" : " with " + options.substr(1));
        }
    };
    rename(tuned.best);
    std::ranges::for_each(tuned.pareto, rename);
    if (tuned.dropIn) {
        tuned.dropIn->technique = "your edited code";
    }
    return tuned;
}

}  // namespace

std::string benchHtml(std::span<const BenchResult> runs) {
    HtmlPage page = benchFrontPage(runs);
    if (runs.size() > 1) {
        const Section summary = benchSections(runs).back();
        page.addTable(summary.table);
        page.addNote(summary.note);
    }
    for (const BenchResult& run : runs) {
        if (runs.size() > 1) {
            page.addHeading(fmt::format("{}, {} light{}", toString(run.conditions.settings.size),
                                        run.conditions.lights, run.conditions.lights == 1 ? "" : "s"));
        }
        addBenchRun(page, run);
    }
    return page.finish();
}

std::string tuneHtml(const TuneResult& given, const WinnerUsage& usage) {
    const TuneResult tuned = usage.isWritten ? given : withUnwrittenCodeRenamed(given);
    HtmlPage page = winnerPage("tune", tuned.conditions, tuned.reference, tuned.best,
                               fmt::format("Nothing within FLIP {:g} is {} faster than {}", tuned.maxFlip,
                                           tuned.conditions.estimatedFor ? "estimated to be" : "measurably",
                                           tuned.reference.technique));
    if (tuned.improved() && !usage.instructions.empty()) {
        page.addHeading("How to use it");
        page.addCode(trim(usage.instructions));
    }
    if (const std::string edited = describeEditedFile(tuned); !edited.empty()) {
        page.addNote(edited);
    }
    if (!tuned.exhausted && !tuned.conditions.interrupted && !tuned.reference.timing.cpuBound) {
        page.addNote("The search ran out of time, so a larger --budget may find more.");
    }

    std::vector<TechniqueResult> results = frontWithReference(tuned);
    page.addHeading("Pareto front");
    page.addTable(frontTable(tuned));
    page.addNote("Each error is the worst of all views. The pictures show the view with the worst patch. " +
                 describeHeadroom(tuned.conditions, tuned.reference.timing, tuned.floor));
    page.addFacts(describe(tuned));
    if (!tuned.changes().empty()) {
        page.addHeading("Edits");
        page.addTable(editTable(tuned));
    }
    if (!tuned.source.edits.empty()) {
        page.addNote("Each figure is on top of the edits above it, and from samples of the pixels.");
        std::vector<HtmlPage::ListingLine> lines;
        for (const std::string_view line : split(trim(tuned.diff), '\n')) {
            const bool changes = line.starts_with('+') || line.starts_with('-');
            lines.push_back({"", line, changes ? 1.0 : 0.0,
                             line.starts_with('+') ? HtmlPage::Tone::Good : HtmlPage::Tone::Bad});
        }
        page.addListing(lines);
    }
    page.addHeading("Error against time");
    page.addFigure(tradeOffFigure(results, tuneGuides(tuned)));
    page.addNote(tuned.conditions.estimatedFor ? "Down and to the left is better. Every time is estimated."
                                               : kTradeOffNote);

    const std::span<TechniqueResult> others = std::span(results).subspan(1);
    std::stable_partition(others.begin(), others.end(), [&](const TechniqueResult& result) {
        return result.technique == tuned.best.technique;
    });
    addComparisons(page, tuned.reference, others, tuned.best.technique);
    return page.finish();
}

}  // namespace shadelab
