#include "tune/source/screening.hpp"

#include <cmath>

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
    : editable_(editable),
      options_(options),
      switchable_(editable, runs),
      sample_(sampleOf(*editable.code, frames, options.settings, share, kScreeningTile)),
      pipeline_(renderer.createPipeline(switchable_.counting(editable.neutralSettings()), sample_.settings)) {
    for (const Frame& frame : sample_.frames) {
        views_.push_back(drawReference(frame, false));
    }
    quickViews_ = std::min(kFirstViews, views_.size());
}

Screening::View Screening::drawReference(const Frame& frame, bool isCrop) {
    // A square of fewer pixels would be mostly noise.
    constexpr int kLeastPatchSide = 10;
    pipeline_->retune(switchable_.counting(editable_.neutralSettings()));
    const int side =
        isCrop ? kFlipPatchSide
               : std::max(static_cast<int>(kFlipPatchSide * std::sqrt(sample_.share)), kLeastPatchSide);
    return {frame, PreparedReference(pipeline_->record(frame).picture), side, isCrop};
}

ImageError Screening::errorIn(const View& view, const Image& picture) const {
    auto [error, flip] = view.reference.compare(picture);
    findWorstPatch(flip, view.patchSide, error);
    error.flipCovered = view.isCrop ? 0 : view.weight * error.flipCovered;
    error.flipPatch *= view.weight;
    return error;
}

Screened Screening::screen(const Settings& settings, double limit, bool isQuick) {
    pipeline_->retune(switchable_.counting(settings));
    Screened result;
    for (const View& view : std::span(views_).first(isQuick ? quickViews_ : views_.size())) {
        const Recording recording = pipeline_->record(view.frame);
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
    pipeline_->retune(switchable_.watching(settings, site));
    glm::dvec4 sum(0);
    for (std::size_t index = 0; index < std::min(kFirstViews, views_.size()); ++index) {
        sum += sumOfRecords(pipeline_->record(views_[index].frame));
    }
    const bool isKnown = sum.w > 0 && std::isfinite(sum.x + sum.y + sum.z);
    return isKnown ? std::optional(glm::dvec3(sum) / sum.w) : std::nullopt;
}

bool Screening::addView(const Frame& frame, const std::optional<ImageRegion>& patch, const Settings& settings,
                        double fraction) {
    constexpr double kMostWeight = 6;
    Frame sampled = sampleOf(*editable_.code, {&frame, 1}, options_.settings, sample_.share, kScreeningTile)
                        .frames.front();
    std::optional<Mosaic>& mosaic = sampled.shader.mosaic;
    if (mosaic && patch) {
        const glm::vec2 whole(mosaic->whole.width, mosaic->whole.height);
        const glm::vec2 size(sample_.settings.size.width, sample_.settings.size.height);
        const glm::vec2 center(patch->x + patch->size.width / 2,
                               mosaic->whole.height - patch->y - patch->size.height / 2);
        mosaic->first = glm::max(glm::min(center - size / 2.0F, whole - size), 0.0F);
        mosaic->stride = glm::vec2(kScreeningTile);
    }
    View view = drawReference(sampled, mosaic && patch);
    pipeline_->retune(switchable_.counting(settings));
    view.weight =
        fraction /
        std::max(options_.errorBudgetFraction(errorIn(view, pipeline_->record(sampled).picture)), 1e-9);
    if (view.weight > kMostWeight) {
        return false;
    }
    views_.insert(views_.begin() + static_cast<std::ptrdiff_t>(quickViews_++), std::move(view));
    return true;
}

}  // namespace shadelab
