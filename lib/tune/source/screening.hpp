#pragma once

#include "tune/reference_picture.hpp"
#include "tune/source/switchable_code.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// What some settings lose and cost, on samples of the views.
struct Screened {
    struct InView {
        double operations = 0;
        double loss = 0;  ///< Smoother than the fraction: both errors as shares of their limits, summed.
    };

    double errorBudgetFraction = 0;  ///< Of the worst view.
    double flip = 0;                 ///< The mean FLIP of the worst view.
    std::vector<InView> views;       ///< Those that were drawn.
    bool isComplete = false;         ///< That is all of them.

    /// These two are over the views drawn here, which `before` must have too.
    [[nodiscard]] double gainOver(const Screened& before) const;
    [[nodiscard]] double lossOver(const Screened& before) const;
};

/// Judges the settings of edit sites in milliseconds, with the one program of SwitchableCode.
class Screening {
public:
    /// Compiles, and draws the unedited code. The samples have at most `share` of the pixels.
    /// changesPicture() and addHardestSituation() go through the `situations`, at a tiny size.
    Screening(Renderer& renderer, const EditableCode& editable, const NodeTable& runs,
              std::span<const Frame> frames, std::span<const Situation> situations, double share,
              const TuneOptions& options);

    /// Stops early at a view that takes more of the error budget than the limit. A quick one draws only two
    /// views, and those that were added.
    Screened screen(const Settings& settings, double limit = 1e9, bool isQuick = false);

    /// The mean of what a site watches. Nothing if it never runs, or is not finite.
    std::optional<glm::dvec3> meanAt(const Settings& settings, std::size_t site);

    /// Adds a view in which the samples missed an error: all of a patch if one is given, and else a sample of
    /// the frame. It is weighted so that these settings take the given fraction of the error budget there.
    /// False if they show almost none.
    bool addView(const Situation& situation, const std::optional<ImageRegion>& patch,
                 const Settings& settings, double fraction);

    /// Whether the settings take more than the error budget in the values above 1 of some view.
    bool changesAboveOne(const Settings& settings);
    /// Whether the settings draw different colours in any view or situation, by however little.
    bool changesPicture(const Settings& before, const Settings& after);
    /// Adds as a view the situation in which the settings lose most, if they take more than this fraction of
    /// the error budget there. False if there is none.
    bool addHardestSituation(const Settings& settings, double fraction);

    [[nodiscard]] std::set<std::size_t> deadSites(const Settings& settings) const {
        return switchable_.deadSites(settings);
    }

private:
    struct View {
        Situation situation;  ///< With the frame and the size of a sample.
        std::optional<ReferencePicture> reference;
        int patchSide = kFlipPatchSide;
        bool isCrop = false;  ///< Its mean and its operations say nothing of the whole picture.
        double weight = 1;
    };
    struct Scout {
        Situation whole;
        View tiny;
        bool isView = false;
    };

    /// It has no reference yet.
    [[nodiscard]] View sampleView(Situation situation, double pixels) const;
    [[nodiscard]] bool isAffordable(const Situation& situation) const;
    void drawReference(View& view);
    Recording record(const Technique& technique, const View& view);
    [[nodiscard]] ImageError errorIn(const View& view, const Recording& drawn) const;

    SituationDrawer drawer_;
    JudgedOutputs outputs_;
    bool editsState_ = false;  ///< Some edits are in buffers that feed back.
    const EditableCode& editable_;
    const TuneOptions& options_;
    SwitchableCode switchable_;
    const Technique unedited_;
    double pixels_;  ///< Of a view.

    std::vector<View> views_;
    std::size_t quickViews_ = 0;  ///< At their start.
    std::vector<Scout> scouts_;
};

}  // namespace shadelab
