#include "measure/regression/check.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/stopwatch.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "measure/regression/golden_file.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kWorstPixelsListed = 5;

bool goldenExists(const SuiteCase& spec) {
    std::error_code ignored;
    return std::filesystem::exists(spec.golden, ignored);
}

Image decodeGolden(std::string png, CaseResult& result) {
    Image golden = decodeImage(png, toUtf8(result.spec.golden));
    result.goldenDriver = goldenDriver(png);
    result.pictures.golden = std::move(png);
    return golden;
}

void compareWithGolden(const Image& actual, CaseResult& result) {
    if (!goldenExists(result.spec)) {
        result.problems = {
            fmt::format("there is no golden {}; --update writes it", toUtf8(result.spec.golden))};
    } else if (const Image golden = decodeGolden(readBytes(result.spec.golden), result);
               golden.size != actual.size) {
        result.problems = {fmt::format("the golden is {} but the image is {}", toString(golden.size),
                                       toString(actual.size))};
    } else {
        const ImageComparison comparison = compareImages(golden, actual);
        result.error = comparison.error;
        result.problems = exceededTolerances(golden, actual, comparison.error, result.spec.tolerance);
        if (!result.problems.empty()) {
            result.worstPixels = worstPixels(golden, actual, kWorstPixelsListed);
            result.pictures.difference = encodePng(differenceImage(golden, actual, kCheckDifferenceGain));
            const ImageRegion place = placeOfFailure(golden, actual, comparison.error, result.spec.tolerance);
            result.pictures.flip = encodePng(withOutline(flipImage(comparison.flip), place));
            result.pictures.patch = encodePng(enlargedPair(golden, actual, place));
        }
    }
    if (!result.problems.empty()) {
        result.status = CaseStatus::Failed;
        result.pictures.actual = encodePng(actual);
    }
}

bool goldenIsCurrent(const Image& actual, CaseResult& result) {
    try {
        const Image golden = decodeGolden(readEarlierOutput(result.spec.golden), result);
        return golden.size == actual.size && worstPixels(golden, actual, 1).empty() &&
               result.goldenDriver == result.driver;
    } catch (const InputError&) {
        return false;  // Missing or damaged: just what an update mends.
    }
}

void updateGolden(const Image& actual, CaseResult& result) {
    if (!goldenIsCurrent(actual, result)) {
        result.pictures.golden = encodeGolden(actual, result.driver);
        writeFile(result.spec.golden, result.pictures.golden);
        result.goldenDriver = result.driver;
        result.status = CaseStatus::Updated;
    }
}

/// Writes the pictures of a failure and removes those of an earlier one.
void saveFailurePictures(const std::filesystem::path& folder, CaseResult& result) {
    const std::array<std::pair<const char*, const std::string*>, 3> pictures{
        {{".actual.png", &result.pictures.actual},
         {".diff.png", &result.pictures.difference},
         {".flip.png", &result.pictures.flip}}};
    for (const auto& [suffix, png] : pictures) {
        const std::filesystem::path file = folder / pathFromUtf8(result.spec.fileStem + suffix);
        if (png->empty()) {
            std::error_code ignored;
            std::filesystem::remove(file, ignored);
            continue;
        }
        try {
            writeFile(file, *png);
            result.failureFiles.push_back(file);
        } catch (const InputError& error) {
            warn(error.what());  // The verdict stands without its pictures.
        }
    }
}

void refuseGoldensIn(const std::filesystem::path& failureFolder, const Suite& suite) {
    const auto resolved = [](const std::filesystem::path& folder) {
        std::error_code ignored;
        return std::filesystem::weakly_canonical(std::filesystem::absolute(folder / "file", ignored),
                                                 ignored);
    };
    const std::filesystem::path failures = resolved(failureFolder);
    for (const SuiteCase& spec : suite.cases) {
        if (!failures.empty() && resolved(spec.golden.parent_path()) == failures) {
            throw InputError(fmt::format("{} holds goldens, so pictures of failures need another folder",
                                         toUtf8(failureFolder)));
        }
    }
}

/// Keeps what cases share: the renderers, and the last scene.
class CaseRunner {
public:
    CaseRunner(const Suite& suite, const CheckOptions& options) : suite_(suite), options_(options) {}

    CaseResult run(const SuiteCase& spec) {
        CaseResult result{spec};
        const Stopwatch stopwatch;
        try {
            const Image actual = draw(result);
            options_.update ? updateGolden(actual, result) : compareWithGolden(actual, result);
        } catch (const InputError& error) {
            result.problems = {error.what()};
            result.status = CaseStatus::Error;
        } catch (const DeviceError& error) {
            if (!renderers_[spec.renderer]) {
                throw;
            }
            // There is a device, and it failed on this case alone.
            result.problems = {error.what()};
            result.status = CaseStatus::Error;
        }
        result.seconds = stopwatch.seconds();
        return result;
    }

private:
    Image draw(CaseResult& result) {
        const SuiteCase& spec = result.spec;
        const Scene& scene = sceneFor(spec);
        result.spec.technique = spec.technique.empty() ? defaultTechniqueFor(scene) : spec.technique;
        const Technique technique = parseTechnique(spec.technique, suite_.file.parent_path());
        std::unique_ptr<Renderer>& renderer = renderers_[spec.renderer];
        if (!renderer) {
            renderer = options_.createRenderer(spec.renderer);
        }
        const DeviceInfo device = renderer->device();
        result.driver = device.name + ", " + device.driver;
        result.size = spec.size.value_or(scene.size);
        return renderImage(*renderer, frameAt(scene, spec.seconds), technique, {result.size, spec.msaa});
    }

    // A bare model is framed for the size, so that is part of what was loaded.
    const Scene& sceneFor(const SuiteCase& spec) {
        if (spec.scene != sceneName_ || spec.size != sceneSize_) {
            scene_ = loadScene(spec.scene, spec.size);
            sceneName_ = spec.scene;
            sceneSize_ = spec.size;
        }
        return scene_;
    }

    const Suite& suite_;
    const CheckOptions& options_;
    std::map<RendererKind, std::unique_ptr<Renderer>> renderers_;
    Scene scene_;
    std::string sceneName_;
    std::optional<Size> sceneSize_;
};

}  // namespace

CheckResult checkSuite(const Suite& suite, const CheckOptions& options) {
    std::filesystem::path failureFolder = options.failureFolder;
    if (failureFolder.empty()) {
        failureFolder = suite.file.parent_path() / suite.file.stem().concat("-failures");
    }
    refuseGoldensIn(failureFolder, suite);
    CaseRunner runner(suite, options);
    CheckResult result{suite.file, {}};
    for (const SuiteCase& spec : suite.cases) {
        result.cases.push_back(runner.run(spec));
        saveFailurePictures(failureFolder, result.cases.back());
        if (options.onResult) {
            options.onResult(result.cases.back());
        }
    }
    return result;
}

}  // namespace shadelab
