#pragma once

#include <optional>
#include <string>
#include <vector>

#include "render/renderer_table.hpp"
#include "scene/frame.hpp"
#include "technique/table.hpp"

// The steps that the tuner can take through the table of techniques.
namespace shadelab {

/// The model and every option of the table, those that usually save most first. The environment and the rate
/// lead.
std::span<const Option> tuningAxes();
/// The first few of them, which decide how much lighting is done at all.
std::span<const Option> majorTuningAxes();

inline bool isNumber(const Option& axis) {
    return axis.kind == Option::Kind::Integer || axis.kind == Option::Kind::Real;
}

/// The technique with each other value of an axis that is not a number, where the renderer allows it.
std::vector<Technique> otherChoices(const Technique& from, const Option& axis, RendererKind renderer);

/// The technique with a number multiplied, within its range. Nothing if that changes nothing or is refused.
std::optional<Technique> scaledNumber(const Technique& from, const Option& axis, double factor,
                                      RendererKind renderer);

/// The technique with one axis put back to the reference's value. Nothing if it has that, or is refused.
std::optional<Technique> reverted(const Technique& from, const Option& axis, const Technique& reference,
                                  RendererKind renderer);

/// The technique with all its tolerances multiplied. Nothing if it has none.
std::optional<Technique> scaledTolerances(const Technique& from, double factor, RendererKind renderer);

/// The axes that have an effect on `to` but had none on `from`, first those that need no compiling.
std::vector<const Option*> axesOpened(const Technique& from, const Technique& to);

/// Sets of options that pay only together, where the frame's lights and maps suggest them. One axis at a time
/// would not find them.
std::vector<Technique> predictedWinners(const Technique& reference, const Frame& frame,
                                        RendererKind renderer);

}  // namespace shadelab
