#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "app/viewer/state/comparer.hpp"
#include "app/viewer/state/document.hpp"
#include "app/viewer/state/pane.hpp"
#include "culling/frame_budget.hpp"
#include "estimate/gpu.hpp"
#include "measure/timing/statistics.hpp"

namespace shadelab::viewer {

using RendererFactory = std::function<std::unique_ptr<Renderer>(RendererKind)>;

/// What the canvas needs now.
struct Request {
    Shot shot;
    std::vector<std::size_t> techniques;
    bool allowsDrafts = false;
    bool continuous = false;         ///< Draws and times a frame even if nothing has changed.
    bool liveErrors = false;         ///< Compares with the reference without waiting for the view to rest.
    std::shared_ptr<const Gpu> gpu;  ///< To estimate for, if any.
};

struct EstimatedTime {
    double milliseconds = 0;
    std::string limitedBy;
    std::string error;  ///< Why there is no time, if so.
};

/// What is known of one technique in the current view.
struct Reading {
    std::optional<double> milliseconds;
    std::optional<double> speedup;    ///< Over the reference.
    Verdict verdict = Verdict::Same;  ///< Faster or Slower only if the frames leave no doubt.
    std::optional<ImageError> error;
    bool errorIsCurrent = false;
    std::shared_ptr<const Image> worstPatch;
    std::optional<EstimatedTime> estimate;  ///< While time runs, it is that of an earlier moment.
    std::optional<double> estimatedSpeedup;
};

/// Draws the techniques. What shows is drawn at once; the rest, the errors and the times follow in small
/// steps while the view rests, and then the work stops.
class ComparisonRenderer {
public:
    ComparisonRenderer(TechniqueList& techniques, RendererFactory factory)
        : techniques_(techniques), factory_(std::move(factory)) {}

    void draw(const Document& document, const Request& request, double nowMs);
    /// Does one step of the remaining work. True if there is something new to show.
    bool refine(double nowMs);
    /// Whether refine() has nothing left to do.
    [[nodiscard]] bool settled() const { return settled_; }

    /// Made when first asked for.
    Device& device(RendererKind kind);
    Pane& pane(std::size_t index) { return slots_[techniques_[index].id].pane; }
    /// The technique's picture of the current view at full quality; null if it has never been drawn.
    std::shared_ptr<const Image> image(std::size_t index);
    /// Null until a comparison has finished.
    [[nodiscard]] std::shared_ptr<const Image> flipMap(std::size_t index) const;
    Reading reading(std::size_t index);

private:
    struct Slot {
        Pane pane;
        FrameBudget budget;
        EstimatedTime estimate;
        /// The revisions of the technique and the scene, the settings and the GPU that it is for.
        std::tuple<std::uint64_t, std::uint64_t, RenderSettings, std::shared_ptr<const Gpu>> estimateIsOf;
        std::uint64_t estimatedSubject = 0;
    };

    void forgetRemovedEntries();
    void drawPane(std::size_t index, Pane::Quality quality);
    bool isFinished(std::size_t index);
    bool keepsUp(std::size_t index);
    bool wantsDrafts(const Request& request);
    bool hasCurrentError(std::size_t index);
    bool startComparing(const std::vector<std::size_t>& techniques);
    bool collectTimes();
    bool timeNextPane();
    /// False if every estimate is up to date. Another moment or camera outdates one only with `followsView`.
    bool estimateNext(bool followsView);

    TechniqueList& techniques_;
    RendererFactory factory_;
    std::map<RendererKind, Device> devices_;  ///< Before the slots, whose pipelines must go first.
    std::map<std::uint64_t, Slot> slots_;
    BackgroundComparer comparer_;
    Request request_;
    Subject subject_;
    std::uint64_t listRevision_ = 0;
    double changedAtMs_ = 0;
    double comparedAtMs_ = 0;
    std::size_t timedFrames_ = 0;  ///< Since the last change.
    double timedMs_ = 0;
    bool settled_ = true;
};

}  // namespace shadelab::viewer
