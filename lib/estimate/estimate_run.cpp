#include "estimate/estimate_run.hpp"

#include <fmt/core.h>

#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/json_tree.hpp"
#include "measure/timing/baseline.hpp"
#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {
namespace {

std::optional<CompilerReport> largestReport(AmdCompiler& compiler, const PassCost& pass) {
    const auto largest = std::ranges::max_element(
        pass.programs, {}, [](const ShaderSources& sources) { return sources.fragment.text.size(); });
    return largest != pass.programs.end() ? compiler.compile(*largest) : std::nullopt;
}

constexpr std::string_view kBaselineAdvice = "make the file with estimate --json";

}  // namespace

EstimateResult runEstimate(Renderer& renderer, const Scene& scene, std::span<const Technique> techniques,
                           const std::shared_ptr<const Gpu>& gpu, const BenchOptions& options,
                           bool asksCompiler) {
    requireInspection(renderer);
    const Frame frame = frameAt(scene, options.startSeconds);
    const std::vector<std::unique_ptr<Pipeline>> pipelines =
        mapped(techniques, [&](const Technique& technique) {
            return renderer.createPipeline(technique, gpu->suited(options.settings));
        });
    // One technique has nothing to be compared with, so it need not be drawn.
    std::vector<TechniqueResult> drawn = techniques.size() > 1
                                             ? compareFirstFrames(techniques, pipelines, frame, options)
                                             : std::vector<TechniqueResult>{{toString(techniques.front())}};
    EstimateResult run{
        conditionsOf(options.sceneName, renderer, *pipelines.front(), frame, options.startSeconds, {})};
    run.conditions.estimatedFor = gpu->about;
    const std::unique_ptr<AmdCompiler> compiler = asksCompiler && !gpu->radvFamily.empty()
                                                      ? AmdCompiler::open(gpu->radvFamily, run.compilerNote)
                                                      : nullptr;
    Estimator estimator(gpu);
    const bool anyFeedsBack =
        std::ranges::any_of(techniques, [&](const Technique& one) { return feedsBack(one, scene); });
    const auto [typical, referenceCost] = estimator.typicalFrame(
        *pipelines.front(), animationFrames(scene, options.startSeconds, anyFeedsBack));
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        reportProgress(options.timing.progress,
                       static_cast<double>(index) / static_cast<double>(techniques.size()),
                       "estimating " + drawn[index].technique);
        EstimatedTechnique result{
            std::move(drawn[index]),
            index == 0 ? referenceCost : estimator.estimate(*pipelines[index], typical)};
        result.timing =
            result.cost.asTiming(index == 0 ? std::nullopt : std::optional(run.results.front().cost.ms()));
        if (compiler) {
            result.compiled = mapped(result.cost.passes,
                                     [&](const PassCost& pass) { return largestReport(*compiler, pass); });
        }
        run.results.push_back(std::move(result));
    }
    return run;
}

SavedEstimates::SavedEstimates(const std::filesystem::path& path) : file(toUtf8(path)) {
    const JsonTree tree = parseJsonTree(readText(path), file);
    const JsonField document(tree, file);
    document.requireFirstVersion(kBaselineAdvice);
    gpu = document.require("gpu", kBaselineAdvice).text();
    size = {document.require("width", kBaselineAdvice).integer({1, 1e9}),
            document.require("height", kBaselineAdvice).integer({1, 1e9})};
    const JsonField results = document.require("results", kBaselineAdvice);
    for (const JsonField& result : results.elements()) {
        run.results.push_back(
            {result.require("technique", kBaselineAdvice).text(),
             {.medianMs = {result.require("estimated_ms", kBaselineAdvice).number({1e-12, 1e12})}}});
    }
    if (run.results.empty()) {
        results.refuse("is empty");
    }
}

std::vector<EstimateChange> SavedEstimates::compare(const EstimateResult& current) const {
    const std::string& currentGpu = current.conditions.estimatedFor->name;
    if (gpu != currentGpu || size != current.conditions.settings.size) {
        throw InputError(fmt::format("{} is for {} at {}, and this run is for {} at {}", file, gpu,
                                     toString(size), currentGpu, toString(current.conditions.settings.size)));
    }
    std::vector<EstimateChange> changes;
    for (const EstimatedTechnique& result : current.results) {
        if (const TechniqueResult* saved = findResult(run, result.technique)) {
            changes.push_back({result.technique, saved->timing.medianMs.value, result.cost.ms()});
        } else {
            warn(fmt::format("the baseline has no result for \"{}\"", result.technique));
        }
    }
    if (changes.empty()) {
        throw InputError(file + " has a result for none of these techniques");
    }
    return changes;
}

}  // namespace shadelab
