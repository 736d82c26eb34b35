#include "report/bench_json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

Json intervalJson(const Estimate& estimate) {
    return Json::array({estimate.low, estimate.high});
}

Json timingJson(const TechniqueResult& result) {
    const Timing& timing = result.timing;
    return Json::object({{"technique", result.technique},
                         {"frames", timing.frames},
                         {"median_ms", timing.medianMs.value},
                         {"median_spread", timing.medianMs.high / timing.medianMs.value},
                         {"p95_ms", timing.p95Ms},
                         {"fps", timing.fps()},
                         {"speedup", timing.speedup.value},
                         {"speedup_ci", intervalJson(timing.speedup)},
                         {"verdict", toString(timing.verdict)}});
}

void addRun(Json& object, const BenchResult& run) {
    addConditions(object, run.conditions);
    object.set("results", Json::arrayOf(run.results, [](const auto& result) { return toJson(result); }));
    object.set("floor", run.floor ? timingJson(*run.floor) : Json());
}

int savedCount(const Json& json, int fallback = 0) {
    return static_cast<int>(std::clamp(json.number().value_or(fallback), 0.0, 2e9));
}

std::optional<Estimate> savedEstimate(const Json& value, const Json& interval) {
    const double centre = value.number().value_or(0);
    if (centre <= 0) {
        return std::nullopt;
    }
    Estimate estimate{centre, centre, centre};
    if (interval.items().size() == 2 && interval.items()[0].number() > 0.0) {
        estimate.low = std::min(centre, interval.items()[0].number().value_or(centre));
        estimate.high = std::max(centre, interval.items()[1].number().value_or(centre));
    }
    return estimate;
}

TechniqueResult savedResult(const Json& json, const std::string& file) {
    const std::optional<std::string> technique = json["technique"].text();
    const double medianMs = json["median_ms"].number().value_or(0);
    const std::optional<Estimate> speedup = savedEstimate(json["speedup"], json["speedup_ci"]);
    if (!technique || medianMs <= 0 || !speedup) {
        throw InputError(file +
                         R"(: every result needs a "technique", and a "median_ms" and a "speedup" above 0)");
    }
    const double spread = std::max(1.0, json["median_spread"].number().value_or(1));
    TechniqueResult result{*technique};
    result.timing.medianMs = {medianMs, medianMs / spread, medianMs * spread};
    result.timing.speedup = *speedup;
    result.overFloor = savedEstimate(json["over_floor"], json["over_floor_ci"]);
    return result;
}

BenchResult savedRun(const Json& json, const std::string& file) {
    BenchResult run;
    RunConditions& conditions = run.conditions;
    conditions.scene = json["scene"].text().value_or("");
    conditions.device.kind = json["renderer"].text() == "cpu" ? RendererKind::Cpu : RendererKind::Gl;
    conditions.device.name = json["device"].text().value_or("unknown device");
    conditions.device.driver = json["driver"].text().value_or("");
    conditions.device.threads = savedCount(json["threads"]);
    conditions.settings.size = {savedCount(json["width"]), savedCount(json["height"])};
    conditions.settings.msaa = savedCount(json["msaa"], 1);
    conditions.lights = savedCount(json["lights"]);
    for (const Json& result : json["results"].items()) {
        run.results.push_back(savedResult(result, file));
    }
    if (run.results.empty()) {
        throw InputError(file + R"(: there are no "results"; make the file with bench --json)");
    }
    return run;
}

}  // namespace

Json toJson(const TechniqueResult& result) {
    Json json = timingJson(result);
    json.set("flip_mean", result.error.flipMean)
        .set("flip_covered", result.error.flipCovered)
        .set("psnr", result.error.psnr)
        .set("max_error", result.error.maxError);
    if (result.overFloor) {
        json.set("over_floor", result.overFloor->value).set("over_floor_ci", intervalJson(*result.overFloor));
    }
    return json;
}

void addClock(Json& object, const ClockReport& clock) {
    const auto checkJson = [](const ClockCheck& check) {
        return Json::object({{"name", check.name}, {"trusted", check.trusted}, {"reason", check.reason}});
    };
    object.set("clock", clock.name)
        .set("clock_reason", clock.reason)
        .set("clock_checks", Json::arrayOf(clock.checks, checkJson));
}

void addConditions(Json& object, const RunConditions& conditions) {
    object.set("scene", conditions.scene)
        .set("width", conditions.settings.size.width)
        .set("height", conditions.settings.size.height)
        .set("msaa", conditions.settings.msaa)
        .set("triangles", conditions.triangles)
        .set("lights", conditions.lights)
        .set("time", conditions.startSeconds)
        .set("renderer", conditions.device.kind == RendererKind::Cpu ? "cpu" : "gl")
        .set("device", conditions.device.name)
        .set("driver", conditions.device.driver)
        .set("threads", conditions.device.threads);
    addClock(object, conditions.clock);
    object.set("rounds", conditions.rounds)
        .set("timed_seconds", conditions.seconds)
        .set("settled", conditions.settled);
}

Json benchJson(std::span<const BenchResult> runs) {
    Json document = Json::document();
    addRun(document, runs.front());
    if (runs.size() > 1) {
        document.set("sweep", Json::arrayOf(runs, [](const BenchResult& run) {
                         Json point = Json::object();
                         addRun(point, run);
                         return point;
                     }));
    }
    return document;
}

std::vector<BenchResult> readBenchFile(const std::filesystem::path& path) {
    const std::string file = toUtf8(path);
    const Json document = Json::parse(readText(path), file);
    const std::optional<double> version = document["version"].number();
    if (!version) {
        throw InputError(file + R"(: there is no "version"; make the file with bench --json)");
    }
    if (*version != 1) {
        throw InputError(
            fmt::format("{}: it has version {}, and this program reads version 1", file, *version));
    }
    std::vector<BenchResult> runs;
    for (const Json& point : document["sweep"].items()) {
        runs.push_back(savedRun(point, file));
    }
    if (runs.empty()) {
        runs.push_back(savedRun(document, file));
    }
    return runs;
}

}  // namespace shadelab
