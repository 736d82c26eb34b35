#include "report/check_report.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "report/escape.hpp"
#include "report/markup.hpp"

namespace shadelab {
namespace {

std::string colorText(Rgba8 color) {
    return fmt::format("{} {} {}", color.r, color.g, color.b);
}

std::string driverChangeText(const std::string& from, const std::string& to) {
    return fmt::format(R"(the driver changed from "{}" to "{}")", from, to);
}

/// All that is known of a case that did not pass, a line each.
std::vector<std::string> caseDetails(const CaseResult& result) {
    std::vector<std::string> lines = result.problems;
    for (const PixelDifference& pixel : result.worstPixels) {
        lines.push_back(fmt::format("pixel ({}, {}) is {}, not {}", pixel.x, pixel.y, colorText(pixel.test),
                                    colorText(pixel.reference)));
    }
    if (result.driverChanged()) {
        lines.push_back(driverChangeText(result.goldenDriver, result.driver));
    }
    for (const std::filesystem::path& file : result.failureFiles) {
        lines.push_back("see " + toUtf8(file));
    }
    return lines;
}

Json caseJson(const CaseResult& result) {
    Json object = Json::object({{"name", result.spec.name},
                                {"status", toString(result.status)},
                                {"golden", toUtf8(result.spec.golden)},
                                {"driver", result.driver},
                                {"golden_driver", result.goldenDriver}});
    if (result.error) {
        addImageDifference(object, *result.error);
    }
    object.set("problems", Json::arrayOf(result.problems));
    object.set("worst_pixels", worstPixelsJson(result.worstPixels));
    object.set("files", Json::arrayOf(result.failureFiles, toUtf8));
    return object;
}

std::string junitCase(const CaseResult& result, const std::string& suiteName) {
    std::string inside;
    if (!result.problems.empty()) {
        inside = fmt::format("\n      <{0} message=\"{1}\">{2}</{0}>\n    ",
                             result.status == CaseStatus::Error ? "error" : "failure",
                             escapeMarkup(join(result.problems, "; ")),
                             escapeMarkup(join(caseDetails(result), "\n")));
    } else if (result.driverChanged()) {
        inside = fmt::format("<system-out>{}</system-out>",
                             escapeMarkup(driverChangeText(result.goldenDriver, result.driver)));
    }
    return fmt::format("    <testcase name=\"{}\" classname=\"{}\" time=\"{:.3f}\">{}</testcase>\n",
                       escapeMarkup(result.spec.name), suiteName, result.seconds, inside);
}

}  // namespace

void addImageDifference(Json& object, const ImageError& error) {
    object.set("flip_mean", error.flipMean).set("flip_max", error.flipMax).set("psnr", error.psnr);
    object.set("max_error", error.maxError).set("mean_error", error.meanError);
    object.set("differing_pixels", error.differingPixels).set("flip_patch", error.flipPatch);
    const ImageRegion& patch = error.worstPatch;
    object.set(
        "worst_patch",
        Json::object(
            {{"x", patch.x}, {"y", patch.y}, {"width", patch.size.width}, {"height", patch.size.height}}));
}

Json worstPixelsJson(std::span<const PixelDifference> pixels) {
    const auto levels = [](Rgba8 color) { return Json::array({color.r, color.g, color.b}); };
    return Json::arrayOf(pixels, [&](const PixelDifference& pixel) {
        return Json::object({{"x", pixel.x},
                             {"y", pixel.y},
                             {"error", pixel.error},
                             {"reference", levels(pixel.reference)},
                             {"test", levels(pixel.test)}});
    });
}

TextTable worstPixelTable(std::span<const PixelDifference> pixels) {
    TextTable table{{{"Worst pixels"}, {"Reference"}, {"Test"}, {"Error", TextTable::Align::Right}}};
    for (const PixelDifference& pixel : pixels) {
        table.rows.push_back({fmt::format("({}, {})", pixel.x, pixel.y), colorText(pixel.reference),
                              colorText(pixel.test), std::to_string(pixel.error)});
    }
    return table;
}

std::string diffText(const ImageError& error, Size size, std::span<const PixelDifference> worst) {
    return fmt::format(
        "FLIP    mean {:.6f}, max {:.6f}\nPatch   {:.6f}, in the {} pixels from ({}, {})\nPSNR    {}\nError  "
        " mean {:.4f}, max {} (levels of 255)\n"
        "Pixels  {} of {} differ\n{}",
        error.flipMean, error.flipMax, error.flipPatch, toString(error.worstPatch.size), error.worstPatch.x,
        error.worstPatch.y, error.psnr ? fmt::format("{:.2f} dB", *error.psnr) : "identical", error.meanError,
        error.maxError, error.differingPixels, size.area(),
        worst.empty() ? "" : "\n" + toText(worstPixelTable(worst)));
}

std::string_view toString(CaseStatus status) {
    constexpr std::array<std::string_view, 4> kNames{"passed", "updated", "failed", "error"};
    return kNames[static_cast<std::size_t>(status)];
}

std::string checkTally(const CheckResult& check) {
    std::vector<std::string> counts;
    for (const CaseStatus status :
         {CaseStatus::Passed, CaseStatus::Updated, CaseStatus::Failed, CaseStatus::Error}) {
        if (const std::size_t count = check.count(status); count > 0) {
            counts.push_back(fmt::format(
                "{} {}", count, status == CaseStatus::Error ? "could not be run" : toString(status)));
        }
    }
    return join(counts, ", ");
}

std::vector<std::string> driverChanges(const CheckResult& check) {
    std::map<std::string, int> cases;
    for (const CaseResult& result : check.cases) {
        if (result.driverChanged()) {
            ++cases[driverChangeText(result.goldenDriver, result.driver)];
        }
    }
    return mapped(cases, [](const auto& entry) {
        const auto& [change, count] = entry;
        return fmt::format("{} since {} golden{} drawn", change, count, count == 1 ? " was" : "s were");
    });
}

std::string caseText(const CaseResult& result) {
    std::string text = fmt::format("{:<8} {}", toString(result.status), escapeTerminal(result.spec.name));
    if (result.error && result.error->maxError > 0) {
        text += fmt::format("  (max {}, mean {:.3f}, FLIP {:.4f}, patch {:.4f})", result.error->maxError,
                            result.error->meanError, result.error->flipMean, result.error->flipPatch);
    }
    if (!result.problems.empty()) {
        const std::string details = printable(join(caseDetails(result), "\n"));
        for (const std::string_view line : split(details, '\n')) {
            text += fmt::format("\n           {}", line);
        }
    }
    return text + '\n';
}

Json checkJson(const CheckResult& check) {
    return Json::document({{"suite", toUtf8(check.suite)},
                           {"passed", check.count(CaseStatus::Passed)},
                           {"updated", check.count(CaseStatus::Updated)},
                           {"failed", check.count(CaseStatus::Failed)},
                           {"errors", check.count(CaseStatus::Error)},
                           {"cases", Json::arrayOf(check.cases, caseJson)}});
}

std::string checkJunit(const CheckResult& check) {
    const std::string name = escapeMarkup(toUtf8(check.suite.stem()));
    std::string cases;
    double seconds = 0;
    for (const CaseResult& result : check.cases) {
        cases += junitCase(result, name);
        seconds += result.seconds;
    }
    const std::string totals = fmt::format(R"(name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                                           name, check.cases.size(), check.count(CaseStatus::Failed),
                                           check.count(CaseStatus::Error), seconds);
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n{1}  </testsuite>\n"
        "</testsuites>\n",
        totals, cases);
}

}  // namespace shadelab
