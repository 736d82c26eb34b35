#include "shadelab/lab.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "io/images/image_file.hpp"
#include "lab/boundary.hpp"
#include "lab/renderers.hpp"
#include "report/bench_report.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::lab {
namespace {

Image published(const shadelab::Image& image) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(image.pixels.data());
    return {image.size.width, image.size.height, {bytes, bytes + image.pixels.size() * sizeof(Rgba8)}};
}

shadelab::Image unpublished(const Image& image) {
    const Size size{image.width, image.height};
    if (size.width < 1 || size.height < 1 || image.rgba.size() != size.area() * sizeof(Rgba8)) {
        throw InputError(
            fmt::format("{} bytes are not an RGBA image of {}", image.rgba.size(), toString(size)));
    }
    shadelab::Image result(size);
    std::memcpy(static_cast<void*>(result.pixels.data()), image.rgba.data(), image.rgba.size());
    return result;
}

Difference published(const ImageError& error) {
    return {error.flipMean, error.flipCovered, error.flipMax, error.psnr, error.maxError, error.flipPatch};
}

Result published(const TechniqueResult& result) {
    const Timing& timing = result.timing;
    return {.technique = result.technique,
            .frames = timing.frames,
            .medianMs = timing.medianMs.value,
            .p95Ms = timing.p95Ms,
            .speedup = timing.speedup.value,
            .speedupLow = timing.speedup.low,
            .speedupHigh = timing.speedup.high,
            .verdict = std::string(toString(timing.verdict)),
            .difference = published(result.error)};
}

RenderSettings settingsFor(const shadelab::Scene& scene, const FrameOptions& options) {
    if (options.msaa < 1 || !std::isfinite(options.seconds)) {
        throw InputError("msaa must be at least 1, and seconds finite");
    }
    const Size size{options.width, options.height};
    return {size == Size{} ? scene.size : parseSize(toString(size)), options.msaa};
}

}  // namespace

std::string_view version() {
    return SHADELAB_VERSION;
}

Image loadImage(const std::filesystem::path& path) {
    return withPublicErrors([&] { return published(readImage(path)); });
}

void saveImage(const std::filesystem::path& path, const Image& image) {
    withPublicErrors([&] { writePng(path, unpublished(image)); });
}

Difference diff(const Image& reference, const Image& test) {
    return withPublicErrors(
        [&] { return published(compareImages(unpublished(reference), unpublished(test)).error); });
}

struct Scene::Data {
    std::string name;
    shadelab::Scene scene;
};

Scene::Scene(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Scene Scene::load(std::string_view nameOrPath) {
    return withPublicErrors([&] {
        return Scene(std::make_shared<Data>(Data{std::string(nameOrPath), loadScene(nameOrPath)}));
    });
}

Scene Scene::parse(std::string_view json, const std::filesystem::path& folder) {
    return withPublicErrors([&] {
        return Scene(std::make_shared<Data>(Data{"scene", parseScene(json, folder)}));
    });
}

struct Device::Data {
    std::unique_ptr<Renderer> renderer;
};

Device::Device(Kind kind, int threads) : data_(std::make_unique<Data>()) {
    data_->renderer = withPublicErrors([&] {
        return createRenderer(kind == Kind::Gl ? RendererKind::Gl : RendererKind::Cpu,
                              checkedThreads(threads));
    });
}

Device::~Device() = default;
Device::Device(Device&& other) noexcept = default;
Device& Device::operator=(Device&& other) noexcept = default;

std::string Device::name() const {
    return data_->renderer->device().name;
}

Image Device::render(const Scene& scene, std::string_view technique, const FrameOptions& options) {
    return withPublicErrors([&] {
        const RenderSettings settings = settingsFor(scene.data_->scene, options);
        const Frame frame = frameAt(scene.data_->scene, options.seconds);
        const std::string text =
            technique.empty() ? defaultTechniqueFor(scene.data_->scene) : std::string(technique);
        return published(renderImage(*data_->renderer, frame, parseTechnique(text), settings));
    });
}

Benchmark Device::benchmark(const Scene& scene, const std::vector<std::string>& techniques,
                            double budgetSeconds, const FrameOptions& options) {
    return withPublicErrors([&] {
        if (techniques.empty() || !(budgetSeconds > 0)) {
            throw InputError("a benchmark needs at least one technique, and a budget above 0");
        }
        const std::vector<Technique> parsed = parseEach(techniques);
        BenchOptions bench{scene.data_->name, settingsFor(scene.data_->scene, options), options.seconds};
        bench.keepImages = false;
        bench.timing.budgetSeconds = budgetSeconds;
        const BenchResult run = runBench(*data_->renderer, scene.data_->scene, parsed, bench);

        return Benchmark{run.conditions.clock.name,
                         mapped(run.results, [](const TechniqueResult& result) { return published(result); }),
                         toText(benchSections({&run, 1}))};
    });
}

}  // namespace shadelab::lab
