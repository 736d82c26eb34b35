#pragma once

#include "tune/source/input_space.hpp"
#include "tune/source/switchable_code.hpp"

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
    Screening(Renderer& renderer, const EditableCode& editable, const NodeTable& runs,
              std::span<const Frame> frames, double share, const TuneOptions& options);

    /// Stops early at a view that takes more of the error budget than the limit. A quick one draws only two
    /// views, and those that were added.
    Screened screen(const Settings& settings, double limit = 1e9, bool isQuick = false);

    /// The mean of what a site watches. Nothing if it never runs, or is not finite.
    std::optional<glm::dvec3> meanAt(const Settings& settings, std::size_t site);

    /// Adds a view in which the samples missed an error: all of a patch if one is given, and else a sample of
    /// the frame. It is weighted so that these settings take the given fraction of the error budget there.
    /// False if they show almost none.
    bool addView(const Frame& frame, const std::optional<ImageRegion>& patch, const Settings& settings,
                 double fraction);

    /// Gives it the situations that changesPicture() and addHardestSituation() go through, at a tiny size.
    void scout(std::span<const Situation> situations);
    /// Whether the settings draw different colours in any view or situation, by however little.
    bool changesPicture(const Settings& before, const Settings& after);
    /// Adds as a view the situation in which the settings lose most, if they take more than this fraction of
    /// the error budget there. False if there is none.
    bool addHardestSituation(const Settings& settings, double fraction);

private:
    struct View {
        Situation situation;  ///< With the frame and the size of a sample.
        std::optional<PreparedReference> reference;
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
    void drawReference(View& view);
    Recording record(const Technique& technique, const View& view);
    [[nodiscard]] ImageError errorIn(const View& view, const Image& picture) const;

    Renderer& renderer_;
    const EditableCode& editable_;
    const TuneOptions& options_;
    SwitchableCode switchable_;
    const Technique unedited_;
    double pixels_;                                                             ///< Of a view.
    std::map<std::tuple<int, int, int>, std::unique_ptr<Pipeline>> pipelines_;  ///< By size and images.
    std::vector<View> views_;
    std::size_t quickViews_ = 0;  ///< At their start.
    std::vector<Scout> scouts_;
};

}  // namespace shadelab
