#include "report/bench_json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

Json intervalJson(const Estimate& estimate) {
    return Json::array({estimate.low, estimate.high});
}

void addRun(Json& object, const BenchResult& run) {
    addConditions(object, run.conditions);
    object.set("results", Json::arrayOf(run.results, [](const auto& result) { return toJson(result); }));
    object.set("floor", run.floor ? timingJson(*run.floor) : Json());
    object.set("suggested_size", suggestedSizeJson(run.conditions, run.results.front().timing));
}

constexpr NumberRange kPositiveMeasure{1e-9, 1e12};

JsonField requiredKey(const JsonField& object, std::string_view key) {
    const std::optional<JsonField> field = object.find(key);
    if (!field) {
        object.refuse(fmt::format("there is no \"{}\"; make the file with bench --json", key));
    }
    return *field;
}

int savedCount(const JsonField& object, std::string_view key, int fallback = 0) {
    const std::optional<JsonField> field = object.find(key);
    return field ? field->integer({0, 1e9}) : fallback;
}

std::string savedText(const JsonField& object, std::string_view key) {
    const std::optional<JsonField> field = object.find(key);
    return field ? field->text() : "";
}

/// A number, and the interval that stands beside it as KEY_ci.
Estimate savedEstimate(const JsonField& object, const std::string& key) {
    const double value = requiredKey(object, key).number(kPositiveMeasure);
    const std::optional<JsonField> interval = object.find(key + "_ci");
    const std::vector<double> ends =
        interval ? interval->numbers(2, {1e-300, 1e300}) : std::vector{value, value};
    return {value, std::min(value, ends[0]), std::max(value, ends[1])};
}

TechniqueResult savedResult(const JsonField& json) {
    TechniqueResult result{requiredKey(json, "technique").text()};
    const double medianMs = requiredKey(json, "median_ms").number(kPositiveMeasure);
    const std::optional<JsonField> spreadField = json.find("median_spread");
    const double spread = spreadField ? spreadField->number({1, 1e300}) : 1;
    result.timing.medianMs = {medianMs, medianMs / spread, medianMs * spread};
    result.timing.speedup = savedEstimate(json, "speedup");
    result.timing.cpuBound = savedText(json, "bound") == "cpu";
    if (const std::optional<JsonField> gpu = json.find("gpu_ms"); gpu && !gpu->is(JsonTree::Kind::Null)) {
        const double gpuMs = gpu->number(kPositiveMeasure);
        result.timing.gpuMs = {gpuMs, gpuMs / spread, gpuMs * spread};
    }
    if (json.find("over_floor")) {
        result.overFloor = savedEstimate(json, "over_floor");
    }
    return result;
}

BenchResult savedRun(const JsonField& json) {
    BenchResult run;
    const JsonField results = requiredKey(json, "results");
    for (const JsonField& result : results.elements()) {
        run.results.push_back(savedResult(result));
    }
    if (run.results.empty()) {
        results.refuse("is empty");
    }
    if (const std::optional<JsonField> floor = json.find("floor");
        floor && floor->is(JsonTree::Kind::Object)) {
        run.floor.emplace().timing.cpuBound = savedText(*floor, "bound") == "cpu";
    }
    RunConditions& conditions = run.conditions;
    conditions.scene = savedText(json, "scene");
    conditions.device.name = requiredKey(json, "device").text();
    conditions.device.driver = savedText(json, "driver");
    conditions.device.threads = savedCount(json, "threads");
    conditions.settings.size = {savedCount(json, "width"), savedCount(json, "height")};
    conditions.settings.msaa = savedCount(json, "msaa", 1);
    conditions.lights = savedCount(json, "lights");
    return run;
}

}  // namespace

Json timingJson(const TechniqueResult& result) {
    const Timing& timing = result.timing;
    if (timing.isEstimated()) {
        return Json::object({{"technique", result.technique},
                             {"estimated_ms", timing.medianMs.value},
                             {"speedup", timing.speedup.value},
                             {"limited_by", timing.limitedBy},
                             {"verdict", toString(timing.verdict)}});
    }
    return Json::object({{"technique", result.technique},
                         {"frames", timing.frames},
                         {"median_ms", timing.medianMs.value},
                         {"median_spread", timing.medianMs.high / timing.medianMs.value},
                         {"p95_ms", timing.p95Ms},
                         {"fps", timing.fps()},
                         {"cpu_ms", timing.cpuMs},
                         {"gpu_ms", timing.gpuMs ? Json(timing.gpuMs->value) : Json()},
                         {"bound", timing.cpuBound ? "cpu" : "gpu"},
                         {"speedup", timing.speedup.value},
                         {"speedup_ci", intervalJson(timing.speedup)},
                         {"verdict", toString(timing.verdict)}});
}

Json suggestedSizeJson(const RunConditions& conditions, const Timing& reference) {
    return reference.cpuBound ? Json(toString(sizeToLoadDevice(conditions, reference))) : Json();
}

Json toJson(const TechniqueResult& result) {
    Json json = timingJson(result);
    json.set("flip_mean", result.error.flipMean)
        .set("flip_covered", result.error.flipCovered)
        .set("flip_patch", result.error.flipPatch)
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
        .set("repeats_scale", clock.repeatsScale)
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
        .set("renderer", rendererRow(conditions.device.kind).name)
        .set("device", conditions.device.name)
        .set("driver", conditions.device.driver)
        .set("threads", conditions.device.threads);
    if (const std::optional<EstimatedGpu>& gpu = conditions.estimatedFor) {
        object.set("estimated", true)
            .set("gpu", gpu->name)
            .set("basis", gpu->basis)
            .set("validation", gpu->validation)
            .set("interrupted", conditions.interrupted);
        return;
    }
    addClock(object, conditions.clock);
    object.set("rounds", conditions.rounds)
        .set("timed_seconds", conditions.seconds)
        .set("settled", conditions.settled)
        .set("interrupted", conditions.interrupted);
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
    const JsonTree tree = parseJsonTree(readText(path), file);
    const JsonField document(tree, file);
    if (const JsonField version = requiredKey(document, "version"); version.number() != 1) {
        version.refuse(fmt::format("is {}, and this program reads version 1", version.number()));
    }
    std::vector<BenchResult> runs;
    if (const std::optional<JsonField> sweep = document.find("sweep")) {
        for (const JsonField& point : sweep->elements()) {
            runs.push_back(savedRun(point));
        }
    }
    if (runs.empty()) {
        runs.push_back(savedRun(document));
    }
    return runs;
}

}  // namespace shadelab
