#pragma once

#include "render/renderer_table.hpp"
#include "scene/frame.hpp"
#include "technique/table.hpp"

// The steps that the tuner can take through the table of techniques.
namespace shadelab {

using Axes = std::vector<const Option*>;

struct Move {
    std::string name;  ///< The same from any technique: "cull=both", "step*2".
    Technique technique;
    /// The logarithm of the speed-up that such a move brings on average, which sets the order of trying.
    double expectedGain = 0;
    Axes opened;                       ///< The options that have an effect now, and had none before.
    bool simplifies = false;           ///< It puts an option back to the reference's value.
    const Option* loosened = nullptr;  ///< The tolerance that it is to raise, if that is all it does.
};

/// How much of its usual gain a move can be expected to bring.
using MoveWeight = std::function<double(const Technique& from, const Technique& to)>;

struct OptionSpace {
    Technique reference;
    std::vector<Frame> views;  ///< They show which options can change nothing. The first is the scene's own.
    RendererKind renderer = RendererKind::Gl;
    bool isFixed = false;     ///< No option may change.
    bool exportable = false;  ///< Leaves out what only the CPU renderer can draw.
    bool takesDerivatives = true;
    MoveWeight promiseOf;
    bool fixesInputs = false;             ///< A preset's parameters may be baked in, whatever `isFixed` says.
    bool movesWork = true;                ///< The host can run what stage=auto adds.
    StageFor device = StageFor::Desktop;  ///< The kind that the costs are of.
    float stageError = 1;                 ///< About the most that the error budget allows.

    /// Along one axis each. Unless `axes` says which, there are also some sets of options.
    [[nodiscard]] std::vector<Move> movesFrom(const Technique& from, const Axes& axes = {}) const;

    /// Whether the technique can be drawn, and could be faster than the reference.
    [[nodiscard]] bool mayGain(const Technique& technique) const;

    /// With these numbers multiplied, within their ranges. Nothing if that changes nothing or is refused.
    [[nodiscard]] std::optional<Technique> scale(const Technique& from, const Axes& axes,
                                                 double factor) const;
};

/// Those that have an effect on the technique.
Axes tolerancesOf(const Technique& technique);

}  // namespace shadelab
