#include "tune/source/screening.hpp"

#include <cmath>
#include <cstring>

namespace shadelab {
namespace {

constexpr int kScreeningTile = 4;
constexpr std::size_t kFirstViews = 2;

glm::dvec4 sumOfRecords(const Recording& recording) {
    glm::dvec4 sum(0);
    for (const std::vector<glm::vec4>& records : recording.records) {
        for (const glm::vec4& record : records) {
            sum += record;
        }
    }
    return sum;
}

}  // namespace

double Screened::gainOver(const Screened& before) const {
    double earlier = 0;
    double now = 0;
    for (std::size_t index = 0; index < views.size(); ++index) {
        earlier += before.views[index].operations;
        now += views[index].operations;
    }
    return now > 0 ? earlier / now : 1;
}

double Screened::lossOver(const Screened& before) const {
    double added = 0;
    for (std::size_t index = 0; index < views.size(); ++index) {
        added += views[index].loss - before.views[index].loss;
    }
    return added / static_cast<double>(views.size());
}

Screening::Screening(Renderer& renderer, const EditableCode& editable, const NodeTable& runs,
                     std::span<const Frame> frames, double share, const TuneOptions& options)
    : renderer_(renderer),
      editable_(editable),
      options_(options),
      switchable_(editable, runs),
      unedited_(switchable_.counting(editable.neutralSettings())),
      pixels_(share * static_cast<double>(options.settings.size.area())) {
    for (const Frame& frame : frames) {
        drawReference(views_.emplace_back(sampleView({frame, options.settings.size}, pixels_)));
    }
    quickViews_ = std::min(kFirstViews, views_.size());
}

Screening::View Screening::sampleView(Situation situation, double pixels) const {
    // A square of fewer pixels would be mostly noise.
    constexpr int kLeastPatchSide = 10;
    // The tiles of each of a sample's frames lie elsewhere, and so should those of each view.
    constexpr std::size_t kPlaces = 7;
    const std::vector<Frame> copies((views_.size() + scouts_.size()) % kPlaces + 1, situation.frame);
    const FrameSample sample = sampleOf(*editable_.code, copies, {situation.size},
                                        pixels / static_cast<double>(situation.size.area()), kScreeningTile);
    situation.frame = sample.frames.back();
    situation.size = sample.settings.size;
    return {std::move(situation),
            {},
            std::max(static_cast<int>(kFlipPatchSide * std::sqrt(sample.share)), kLeastPatchSide)};
}

Recording Screening::record(const Technique& technique, const View& view) {
    const Situation& situation = view.situation;
    Technique varied = technique;
    for (const auto& [name, values] : situation.uniforms) {
        setUniform(varied, name, values);
    }
    std::unique_ptr<Pipeline>& pipeline =
        pipelines_[{situation.size.width, situation.size.height, situation.images}];
    if (!pipeline) {
        RenderSettings settings = options_.settings;
        settings.size = situation.size;
        pipeline = renderer_.createPipeline(varied, settings);
    }
    pipeline->retune(varied);
    return pipeline->record(situation.frame);
}

void Screening::drawReference(View& view) {
    view.reference.emplace(record(unedited_, view).picture);
}

ImageError Screening::errorIn(const View& view, const Image& picture) const {
    auto [error, flip] = view.reference->compare(picture);
    findWorstPatch(flip, view.patchSide, error);
    error.flipCovered = view.isCrop ? 0 : view.weight * error.flipCovered;
    error.flipPatch *= view.weight;
    return error;
}

Screened Screening::screen(const Settings& settings, double limit, bool isQuick) {
    const Technique& technique = switchable_.counting(settings);
    Screened result;
    for (const View& view : std::span(views_).first(isQuick ? quickViews_ : views_.size())) {
        const Recording recording = record(technique, view);
        const ImageError error = errorIn(view, recording.picture);
        result.errorBudgetFraction =
            std::max(result.errorBudgetFraction, options_.errorBudgetFraction(error));
        result.flip = std::max(result.flip, error.flipCovered);
        result.views.push_back({view.isCrop ? 0 : sumOfRecords(recording).x,
                                options_.errorBudgetFraction({.flipCovered = error.flipCovered}) +
                                    options_.errorBudgetFraction({.flipPatch = error.flipPatch})});
        if (result.errorBudgetFraction > limit) {
            break;
        }
    }
    result.isComplete = result.views.size() == views_.size();
    return result;
}

std::optional<glm::dvec3> Screening::meanAt(const Settings& settings, std::size_t site) {
    const Technique& technique = switchable_.watching(settings, site);
    glm::dvec4 sum(0);
    for (std::size_t index = 0; index < std::min(kFirstViews, views_.size()); ++index) {
        sum += sumOfRecords(record(technique, views_[index]));
    }
    const bool isKnown = sum.w > 0 && std::isfinite(sum.x + sum.y + sum.z);
    return isKnown ? std::optional(glm::dvec3(sum) / sum.w) : std::nullopt;
}

bool Screening::addView(const Frame& frame, const std::optional<ImageRegion>& patch, const Settings& settings,
                        double fraction) {
    constexpr double kMostWeight = 6;
    View view = sampleView({frame, options_.settings.size}, pixels_);
    std::optional<Mosaic>& mosaic = view.situation.frame.shader.mosaic;
    if (mosaic && patch) {
        const glm::vec2 whole(mosaic->whole.width, mosaic->whole.height);
        const glm::vec2 size(view.situation.size.width, view.situation.size.height);
        const glm::vec2 center(patch->x + patch->size.width / 2,
                               mosaic->whole.height - patch->y - patch->size.height / 2);
        mosaic->first = glm::max(glm::min(center - size / 2.0F, whole - size), 0.0F);
        mosaic->stride = glm::vec2(kScreeningTile);
        view.isCrop = true;
        view.patchSide = kFlipPatchSide;
    }
    drawReference(view);
    const ImageError error = errorIn(view, record(switchable_.counting(settings), view).picture);
    view.weight = fraction / std::max(options_.errorBudgetFraction(error), 1e-9);
    if (view.weight > kMostWeight) {
        return false;
    }
    views_.insert(views_.begin() + static_cast<std::ptrdiff_t>(quickViews_++), std::move(view));
    return true;
}

void Screening::scout(std::span<const Situation> situations) {
    constexpr double kTinyPixels = 48 * 28;
    for (const Situation& situation : situations) {
        View tiny = sampleView(situation, kTinyPixels);
        scouts_.push_back({situation, std::move(tiny)});
    }
}

bool Screening::changesPicture(const Settings& before, const Settings& after) {
    const Technique first = switchable_.counting(before);
    const Technique& second = switchable_.counting(after);
    // By their bits, since a NaN differs from itself.
    const auto differs = [&](const View& view) {
        const std::vector<glm::vec4> colors = record(first, view).colors;
        return std::memcmp(colors.data(), record(second, view).colors.data(),
                           std::span(colors).size_bytes()) != 0;
    };
    return std::ranges::any_of(views_, differs) || std::ranges::any_of(scouts_, differs, &Scout::tiny);
}

bool Screening::addHardestSituation(const Settings& settings, double fraction) {
    const Technique& technique = switchable_.counting(settings);
    Scout* hardest = nullptr;
    for (Scout& scout : scouts_) {
        if (scout.isView) {
            continue;
        }
        if (!scout.tiny.reference) {
            drawReference(scout.tiny);
        }
        const double own =
            options_.errorBudgetFraction(errorIn(scout.tiny, record(technique, scout.tiny).picture));
        hardest = own > fraction ? &scout : hardest;
        fraction = std::max(fraction, own);
    }
    if (hardest != nullptr) {
        hardest->isView = true;
        drawReference(views_.emplace_back(sampleView(hardest->whole, pixels_)));
    }
    return hardest != nullptr;
}

}  // namespace shadelab
