#include "tune/source/screening.hpp"

#include <cmath>
#include <cstring>
#include "tune/estimated_cost.hpp"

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
                     std::span<const Frame> frames, std::span<const Situation> situations, double share,
                     const TuneOptions& options)
    : drawer_(renderer, options.settings),
      outputs_{
          !options.ignoresAlpha && editable.code->shader() != nullptr && !editable.code->shader()->isOpaque,
          options.hdr},
      editsState_(std::ranges::any_of(editable.sites,
                                      [](const Site& site) {
                                          return std::ranges::any_of(
                                              site.occurrences,
                                              [](const Occurrence& at) { return at.unit->carriesState; });
                                      })),
      editable_(editable),
      options_(options),
      switchable_(editable, runs, operationPricesOf(options.gpu.get())),
      unedited_(switchable_.counting(editable.neutralSettings())),
      pixels_(share * static_cast<double>(options.settings.size.area())) {
    for (const Frame& frame : frames) {
        drawReference(views_.emplace_back(sampleView({frame, options.settings.size}, pixels_)));
    }
    quickViews_ = std::min(kFirstViews, views_.size());
    constexpr double kTinyPixels = 48 * 28;
    for (const Situation& situation : situations) {
        if (isAffordable(situation)) {
            View tiny = sampleView(situation, kTinyPixels);
            scouts_.push_back({situation, std::move(tiny)});
        }
    }
}

/// Buffers that feed back run through every earlier frame, for each edit.
bool Screening::isAffordable(const Situation& situation) const {
    constexpr double kLatestSeconds = 0.6;
    return situation.frame.seconds <= options_.startSeconds + kLatestSeconds ||
           std::ranges::none_of(editable_.code->units, &CodeUnit::carriesState);
}

Screening::View Screening::sampleView(Situation situation, double pixels) const {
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
    return drawer_.draw(technique, view.situation, editsState_);
}

void Screening::drawReference(View& view) {
    view.reference.emplace(record(unedited_, view), outputs_,
                           !fillsPicture(unedited_, view.situation.frame.shader));
}

ImageError Screening::errorIn(const View& view, const Recording& drawn) const {
    ImageError error = view.reference->compare(drawn, view.patchSide);
    error.lostFeatures *= view.weight;
    error.flipCovered = view.isCrop ? 0 : view.weight * error.flipCovered;
    error.flipPatch *= view.weight;
    return error;
}

Screened Screening::screen(const Settings& settings, double limit, bool isQuick) {
    const Technique& technique = switchable_.counting(settings);
    Screened result;
    for (const View& view : std::span(views_).first(isQuick ? quickViews_ : views_.size())) {
        const Recording recording = record(technique, view);
        const ImageError error = errorIn(view, recording);
        result.errorBudgetFraction =
            std::max(result.errorBudgetFraction, options_.errorBudgetFraction(error));
        result.flip = std::max(result.flip, error.flipCovered);
        result.views.push_back({view.isCrop ? 0 : sumOfRecords(recording).x,
                                options_.errorBudgetFraction({.flipCovered = error.flipCovered}) +
                                    options_.errorBudgetFraction(
                                        {.flipPatch = error.flipPatch, .lostFeatures = error.lostFeatures})});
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

bool Screening::addView(const Situation& situation, const std::optional<ImageRegion>& patch,
                        const Settings& settings, double fraction) {
    constexpr double kMostWeight = 6;
    if (!isAffordable(situation)) {
        return false;
    }
    View view = sampleView(situation, pixels_);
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
    const ImageError error = errorIn(view, record(switchable_.counting(settings), view));
    view.weight = fraction / std::max(options_.errorBudgetFraction(error), 1e-9);
    if (view.weight > kMostWeight) {
        return false;
    }
    views_.insert(views_.begin() + static_cast<std::ptrdiff_t>(quickViews_++), std::move(view));
    return true;
}

bool Screening::changesAboveOne(const Settings& settings) {
    const Technique& technique = switchable_.counting(settings);
    return std::ranges::any_of(views_, [&](const View& view) {
        return options_.errorBudgetFraction(
                   view.reference->compareAboveOne(record(technique, view), view.patchSide)) > 1;
    });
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
        const double own = options_.errorBudgetFraction(errorIn(scout.tiny, record(technique, scout.tiny)));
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
