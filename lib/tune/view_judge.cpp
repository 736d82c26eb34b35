// A few views are drawn at full size for every candidate that would be kept. A whole shader may look quite
// different at another time, in another shape or with other inputs, so such a candidate is also drawn small
// in many situations. Those in which it is worst become views, for it and for all later candidates.
#include "tune/view_judge.hpp"

#include <limits>
#include <utility>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "scene/game_frames.hpp"
#include "tune/failing_values.hpp"

namespace shadelab {
namespace {

/// A frame is slow if fewer than this many fit in the budget.
constexpr int kSlowFramesInBudget = 70;
/// An error that comes and goes is easier to see than a steady one, so it gets this share of the budget.
constexpr double kFlickerShare = 0.5;
constexpr double kTellingFraction = 0.4;

/// The shares of the budget for one pass over all scouts, for the hardest of them at full size, and for
/// a view at twice the size.
constexpr double kScoutingShare = 0.02;
constexpr double kHardestShare = 0.035;
constexpr double kDoubledShare = 0.04;
constexpr int kLargestDoubledSide = 4096;
/// About what a comparison takes.
constexpr double kComparingMsPerPixel = 1e-4;

bool onlyMovesWork(const Technique& technique, const Technique& reference) {
    return technique.stage != reference.stage && technique.model == reference.model &&
           technique.rate == reference.rate && technique.stageFormat == reference.stageFormat;
}

}  // namespace

ViewJudge::ViewJudge(Renderer& renderer, const Scene& scene, const Technique& reference,
                     const TuneOptions& options, const VariedInputs& inputs,
                     std::span<const Situation> situations, const Budget& budget)
    : renderer_(renderer),
      options_(options),
      budget_(budget),
      situations_(situations),
      ownGameFrame_(gameFrameKeyOf(frameAt(scene, 0).shader)),
      reference_{reference, renderer.createPipeline(reference, options.settings)},
      outputs_{reference.keepAlpha == KeepAlpha::On && !options.ignoresAlpha, options.hdr} {
    const Moments moments = momentsFor(scene, reference, options);
    const Size size = options.settings.size;
    mayReorder_ = moments.mayGoBack;
    // Every view is drawn for each winner too, so a slow shader gets fewer.
    bool isSlow = false;
    const auto games = static_cast<int>(inputs.gameFrames.size());
    for (const Frame& frame : tuningViews(scene, moments, std::max(options.views, games), inputs)) {
        if (isSlow && std::ssize(checks_) >= std::max(games, 2)) {
            break;
        }
        checks_.push_back({{addView({frame, size})}});
        if (checks_.size() <= 2) {
            isSlow = reference.model->is<WholeShader>() &&
                     kSlowFramesInBudget * reference_.cost > 1000 * budget.total;
        }
    }
    seenViews_ = static_cast<int>(checks_.size());
    reference_.judgement.sizes = {size};
    reference_.judgement.image = views_.front().reference.image();
    // Many shaders fade in, so the scene's own moment would be a poor first test.
    std::rotate(checks_.begin(), checks_.begin() + (mayReorder_ ? 1 : 0), checks_.end());

    // Scouts find better unseen views than chance does. The last one is kept for flicker.
    const int unseen = !situations.empty() && mayReorder_ ? 1
                       : isSlow                           ? 2
                                                          : std::max(3, options.views * 3 / 4);
    for (const Frame& frame : unseenViews(scene, moments, unseen, inputs)) {
        checks_.push_back({{addView({frame, size})}, true});
    }
    for (const Frame& frame : followingFrames(scene, moments, unseen, isSlow ? 1 : 2, inputs)) {
        checks_.back().views.push_back(addView({frame, size}));
    }
}

bool ViewJudge::suitsOwnPipeline(const Situation& situation) const {
    return situation.size == options_.settings.size && situation.uniforms.empty() && situation.images == 0 &&
           gameFrameKeyOf(situation.frame.shader) == ownGameFrame_;
}

Recording ViewJudge::draw(const Candidate& candidate, const Situation& situation) {
    if (suitsOwnPipeline(situation) && !outputs_.hdr) {
        candidate.pipeline->draw(situation.frame);
        return {candidate.pipeline->read()};
    }
    std::optional<OtherPipelines>& others = others_[&candidate == &reference_ ? 0 : 1];
    if (!others || others->owner.lock() != candidate.pipeline) {
        others.emplace(OtherPipelines{candidate.pipeline, {renderer_, reference_.pipeline->settings()}});
    }
    if (!outputs_.hdr) {
        return others->drawer.draw(candidate.technique, situation);
    }
    if (!others->recording) {
        others->recording = UserCode(candidate.technique, situation.frame.shader).recording();
    }
    return others->drawer.draw(*others->recording, situation);
}

const ViewJudge::View* ViewJudge::addView(Situation situation) {
    budget_.report("drawing the reference");
    const bool isTimed = suitsOwnPipeline(situation) && !hasScouted_;
    if (isTimed) {
        reference_.pipeline->catchUp(situation.frame, {});
        const double start = budget_.spent();
        reference_.pipeline->draw(situation.frame);
        reference_.pipeline->finish();
        reference_.cost = 1000 * (budget_.spent() - start);
    }
    Recording drawn =
        isTimed && !outputs_.hdr ? Recording{reference_.pipeline->read()} : draw(reference_, situation);
    const bool hasMeshes = !fillsPicture(reference_.technique, situation.frame.shader);
    return &views_.emplace_back(View{std::move(situation), {std::move(drawn), outputs_, hasMeshes}});
}

/// They are drawn only once a candidate has passed the views, since many runs have none that does.
void ViewJudge::addScouts() {
    constexpr double kFewestPixels = 96 * 54;
    const auto area = static_cast<double>(options_.settings.size.area());
    const double msPerPixel = reference_.cost / area + kComparingMsPerPixel;
    const auto count = static_cast<double>(situations_.size());
    // Buffers that feed back run through every frame up to the last, in each of two shapes.
    const double frames = 2 * kShaderFramesPerSecond * situations_.back().frame.seconds;
    const double affordable = 1000 * kScoutingShare * budget_.total /
                              (count * msPerPixel + (mayReorder_ ? 0 : frames * reference_.cost / area));
    // At the picture's own size, such a run would share the pipeline that is timed, and keep restarting it.
    const double pixels = std::min(std::max(affordable, kFewestPixels), mayReorder_ ? area : area / 2);
    for (const Situation& situation : situations_) {
        const View* small = addView(pixels < area ? resizedTo(situation, pixels) : situation);
        // There is no larger picture to go on to, so the scout itself is judged.
        const bool isCheck = pixels >= area || !mayReorder_;
        scouts_.push_back({&situation, small, isCheck || situation.isAlwaysJudged});
        if (scouts_.back().isCheck) {
            checks_.push_back(
                {{situation.isAlwaysJudged && pixels < area ? addView(situation) : small}, true});
        }
    }
}

void ViewJudge::addHardestSituations(const Candidate& candidate) {
    constexpr double kMostHardest = 6;
    const bool isNewRate = std::ranges::none_of(
        scouted_, [&](const auto& entry) { return entry.second == candidate.technique.rate; });
    // The same code at the same rate goes wrong in the same places, whatever its other options.
    if (!mayReorder_ || !scouted_.emplace(candidate.technique.model, candidate.technique.rate).second ||
        (doubled_ != nullptr && std::ranges::all_of(scouts_, &Scout::isCheck))) {
        return;
    }
    std::multimap<double, Scout*, std::greater<>> ranked;
    for (Scout& scout : scouts_) {
        const Situation& small = scout.small->situation;
        const double scale = static_cast<double>(small.size.width) / scout.whole->size.width;
        ImageError error = scout.small->reference.compare(
            draw(candidate, small), std::max(static_cast<int>(scale * kFlipPatchSide), kLeastPatchSide));
        error.lostFeatures = 0;  // In a small picture, large things are small features too.
        ranked.emplace(options_.errorBudgetFraction(error), &scout);
    }
    const auto area = static_cast<double>(options_.settings.size.area());
    const double viewMs = reference_.cost + kComparingMsPerPixel * area;
    const double wanted =
        std::clamp(std::floor(1000 * kHardestShare * budget_.total / viewMs), 1.0, kMostHardest);
    const auto promote = [&](Scout& scout) {
        if (!std::exchange(scout.isCheck, true)) {
            checks_.push_back({{addView(*scout.whole)}, true});
        }
    };
    auto next = ranked.begin();
    for (int rank = 0; rank < wanted && next != ranked.end() && next->first > 0; ++rank, ++next) {
        // Every later candidate pays for each view too, so there is a limit to them.
        if ((rank == 0 && isNewRate) ||
            static_cast<double>(std::ranges::count(scouts_, true, &Scout::isCheck)) < 2 * wanted + 1) {
            promote(*next->second);
        }
    }
    const auto isPortrait = [](const Scout& scout) {
        return scout.whole->size.height > scout.whole->size.width;
    };
    if (std::ranges::none_of(scouts_,
                             [&](const Scout& scout) { return scout.isCheck && isPortrait(scout); })) {
        const auto portrait =
            std::ranges::find_if(ranked, [&](const auto& entry) { return isPortrait(*entry.second); });
        promote(*(portrait != ranked.end() ? portrait : ranked.begin())->second);
    }
    // On a larger screen, a patch covers less of the picture and the eye blurs less of it.
    const Size size = ranked.begin()->second->whole->size;
    if (doubled_ == nullptr && ranked.begin()->first > 0 &&
        4 * viewMs < 1000 * kDoubledShare * budget_.total &&
        2 * std::max(size.width, size.height) <=
            std::min(renderer_.device().maxTextureSide, kLargestDoubledSide)) {
        doubled_ = addView(resizedTo(*ranked.begin()->second->whole, 4 * static_cast<double>(size.area())));
        checks_.push_back({{doubled_}, true});
    }
}

std::set<double> ViewJudge::times() const {
    std::set<double> all;
    for (const View& view : views_) {
        all.insert(view.situation.frame.seconds);
    }
    return all;
}

bool ViewJudge::isBlank() const {
    return std::ranges::all_of(views_, [](const View& view) {
        const std::vector<Rgba8>& pixels = view.reference.image().pixels;
        return std::ranges::count(pixels, pixels.front()) == std::ssize(pixels);
    });
}

UniformValues ViewJudge::valuesAgainstMoves() {
    if (!failedMoves_ || !mayReorder_) {
        return {};
    }
    const WarningCapture unasked;
    const Candidate& candidate = *failedMoves_;
    Situation situation = *candidate.judgement.worstSituation;
    // A view sets uniforms in the frame, where they take the place of the scene's own.
    UniformValues varied = situation.uniforms;
    UniformValues& ofFrame = situation.frame.shader.uniforms;
    varied.insert(ofFrame.begin(), ofFrame.end());
    ofFrame = views_.front().situation.frame.shader.uniforms;
    const auto fails = [&](const UniformValues& values) {
        if (budget_.left() <= 0) {
            return false;
        }
        situation.uniforms = values;
        const ReferencePicture reference(draw(reference_, situation), outputs_,
                                         !fillsPicture(reference_.technique, situation.frame.shader));
        return options_.errorBudgetFraction(reference.compare(draw(candidate, situation))) > 1;
    };
    varied = fails(varied) ? fewestFailingValues(varied, fails) : UniformValues();
    return budget_.left() > 0 ? varied : UniformValues();
}

bool ViewJudge::glance(Candidate& candidate) {
    const WarningCapture unasked;  // The user did not choose this technique.
    if (onlyMovesWork(candidate.technique, reference_.technique)) {
        failedMoves_.reset();
    }
    try {
        if (!candidate.pipeline) {
            candidate.pipeline =
                renderer_.createPipeline(candidate.technique, reference_.pipeline->settings());
        }
        run(checks_.front(), candidate);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

void ViewJudge::confirm(Candidate& candidate) {
    const WarningCapture unasked;
    Judgement& judgement = candidate.judgement;
    std::size_t hardest = 0;
    std::size_t next = 1;
    const auto runTheRest = [&] {
        for (; next < checks_.size(); ++next) {
            // Each view is drawn at least once, so that the hardest is known from the start.
            if (const double before = judgement.errorBudgetFraction;
                !std::exchange(checks_[next].wasRun, true) || before <= 1) {
                run(checks_[next], candidate);
                hardest = judgement.errorBudgetFraction > before ? next : hardest;
                judgement.failedUnseen |= before <= 1 && !candidate.looksRight() && checks_[next].isUnseen;
            }
        }
    };
    try {
        runTheRest();
        if (candidate.looksRight() && !situations_.empty()) {
            if (!std::exchange(hasScouted_, true)) {
                addScouts();
            }
            addHardestSituations(candidate);
            runTheRest();
        }
    } catch (const InputError&) {
        judgement.errorBudgetFraction = std::numeric_limits<double>::max();  // It cannot be drawn there.
    }
    // A candidate with little error says little of where the others will fail.
    if (mayReorder_ && judgement.errorBudgetFraction > kTellingFraction) {
        const auto place = checks_.begin() + static_cast<std::ptrdiff_t>(hardest);
        std::rotate(checks_.begin(), place, std::next(place));
    }
}

void ViewJudge::run(const Check& check, Candidate& candidate) {
    Judgement& judgement = candidate.judgement;
    const View* previous = check.views.front();
    const Recording drawn = draw(candidate, previous->situation);
    const ImageError error = previous->reference.compare(drawn);
    Image before = previous->reference.imageOf(drawn);
    if (judgement.referenceImage == nullptr) {
        judgement.error = error;
    }
    if (judgement.referenceImage == nullptr || error.flipPatch > judgement.error.flipPatch) {
        judgement.image = before;
        judgement.referenceImage = &previous->reference.image();
    }
    keepWorst(error, judgement.error);
    if (std::ranges::count(judgement.sizes, previous->situation.size) == 0) {
        judgement.sizes.push_back(previous->situation.size);
    }
    if (const double fraction = options_.errorBudgetFraction(error);
        fraction >= judgement.errorBudgetFraction) {
        judgement.errorBudgetFraction = fraction;
        judgement.worstSituation = &previous->situation;
        judgement.worstPlace = options_.placeToBlame(error);
        if (fraction > 1 && onlyMovesWork(candidate.technique, reference_.technique)) {
            failedMoves_ = candidate;
        }
    }
    for (const View* next : std::span(check.views).subspan(1)) {
        Image image = next->reference.imageOf(draw(candidate, next->situation));
        const Image flicker =
            withAddedChange(previous->reference.image(), next->reference.image(), before, image);
        if (const double fraction =
                options_.errorBudgetFraction(next->reference.compareColors(flicker)) / kFlickerShare;
            fraction >= judgement.errorBudgetFraction) {
            judgement.errorBudgetFraction = fraction;
            judgement.worstSituation = nullptr;
        }
        before = std::move(image);
        previous = next;
    }
}

}  // namespace shadelab
