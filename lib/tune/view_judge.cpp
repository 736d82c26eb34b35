#include "tune/view_judge.hpp"

#include <limits>
#include <utility>

#include "core/error.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

/// A frame is slow if fewer than this many fit in the budget.
constexpr int kSlowFramesInBudget = 70;
/// An error that comes and goes is easier to see than a steady one, so it gets this share of the budget.
constexpr double kFlickerShare = 0.5;
constexpr double kTellingFraction = 0.8;

Image drawImage(Pipeline& pipeline, const Frame& frame) {
    pipeline.draw(frame);
    return pipeline.read();
}

void addError(const ImageError& error, const Image& image, const Image& reference, Judgement& judgement) {
    const ImageError before = judgement.error;
    const bool isFirst = judgement.referenceImage == nullptr;
    if (isFirst || error.flipCovered > before.flipCovered) {
        judgement.error = error;
    }
    const bool hasWorstPatch = isFirst || error.flipPatch > before.flipPatch;
    judgement.error.flipPatch = (hasWorstPatch ? error : before).flipPatch;
    judgement.error.worstPatch = (hasWorstPatch ? error : before).worstPatch;
    if (hasWorstPatch) {
        judgement.image = image;
        judgement.referenceImage = &reference;
    }
}

}  // namespace

ViewJudge::ViewJudge(Renderer& renderer, const Scene& scene, const Technique& reference,
                     const TuneOptions& options, const VariedInputs& inputs, const Budget& budget)
    : renderer_(renderer),
      options_(options),
      budget_(budget),
      reference_{reference, renderer.createPipeline(reference, options.settings)} {
    const Moments moments = momentsFor(scene, reference, options.startSeconds);
    mayReorder_ = moments.mayGoBack;
    // Every view is drawn for each winner too, so a slow shader gets fewer.
    bool isSlow = false;
    for (const Frame& frame : tuningViews(scene, moments, options.views, inputs)) {
        if (isSlow && checks_.size() >= 2) {
            break;
        }
        checks_.push_back({{drawReference(frame)}});
        if (checks_.size() <= 2) {
            isSlow = reference.model->is<WholeShader>() &&
                     kSlowFramesInBudget * reference_.cost > 1000 * budget.total;
        }
    }
    seenViews_ = static_cast<int>(checks_.size());
    reference_.judgement.image = views_.front().reference.image();
    // Many shaders fade in, so the scene's own moment would be a poor first test.
    std::rotate(checks_.begin(), checks_.begin() + (mayReorder_ ? 1 : 0), checks_.end());

    const int unseen = isSlow ? 2 : std::max(3, options.views * 3 / 4);
    for (const Frame& frame : unseenViews(scene, moments, unseen, inputs)) {
        checks_.push_back({{drawReference(frame)}, true});
    }
    for (const Frame& frame : followingFrames(scene, moments, unseen, isSlow ? 1 : 2, inputs)) {
        checks_.back().views.push_back(drawReference(frame));
    }
}

const ViewJudge::View* ViewJudge::drawReference(const Frame& frame) {
    budget_.report("drawing the reference");
    reference_.pipeline->catchUp(frame, {});
    const double start = budget_.spent();
    reference_.pipeline->draw(frame);
    reference_.pipeline->finish();
    reference_.cost = 1000 * (budget_.spent() - start);
    return &views_.emplace_back(View{frame, PreparedReference(reference_.pipeline->read())});
}

bool ViewJudge::isBlank() const {
    return std::ranges::all_of(views_, [](const View& view) {
        const std::vector<Rgba8>& pixels = view.reference.image().pixels;
        return std::ranges::count(pixels, pixels.front()) == std::ssize(pixels);
    });
}

bool ViewJudge::glance(Candidate& candidate) {
    const WarningCapture unasked;  // The user did not choose this technique.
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
    auto hardest = checks_.begin();
    for (auto check = std::next(checks_.begin()); check != checks_.end(); ++check) {
        // Each view is drawn at least once, so that the hardest is known from the start.
        if (const double before = judgement.errorBudgetFraction;
            !std::exchange(check->wasRun, true) || before <= 1) {
            try {
                run(*check, candidate);
            } catch (const InputError&) {
                judgement.errorBudgetFraction =
                    std::numeric_limits<double>::max();  // It cannot be drawn there.
            }
            hardest = judgement.errorBudgetFraction > before ? check : hardest;
            judgement.failedUnseen |= before <= 1 && !candidate.looksRight() && check->isUnseen;
        }
    }
    // A candidate with little error says little of where the others will fail.
    if (mayReorder_ && judgement.errorBudgetFraction > kTellingFraction) {
        std::rotate(checks_.begin(), hardest, std::next(hardest));
    }
}

void ViewJudge::run(const Check& check, Candidate& candidate) const {
    Judgement& judgement = candidate.judgement;
    const auto note = [&](double fraction, const Frame* frame) {
        judgement.worstFrame = fraction >= judgement.errorBudgetFraction ? frame : judgement.worstFrame;
        judgement.errorBudgetFraction = std::max(judgement.errorBudgetFraction, fraction);
    };
    const View* previous = check.views.front();
    Image before = drawImage(*candidate.pipeline, previous->frame);
    const ImageError error = previous->reference.compare(before).error;
    addError(error, before, previous->reference.image(), judgement);
    note(options_.errorBudgetFraction(error), &previous->frame);
    for (const View* next : std::span(check.views).subspan(1)) {
        Image image = drawImage(*candidate.pipeline, next->frame);
        const Image flicker =
            withAddedChange(previous->reference.image(), next->reference.image(), before, image);
        note(options_.errorBudgetFraction(next->reference.compare(flicker).error) / kFlickerShare, nullptr);
        before = std::move(image);
        previous = next;
    }
}

}  // namespace shadelab
