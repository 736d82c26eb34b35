#pragma once

#include "language/scalar/work.hpp"
#include "technique/technique.hpp"

// The small shaders whose times give a device's prices and traits.
namespace shadelab {

struct Kernel {
    std::string name;
    Technique technique;
    Work prices = Work::None;  ///< The kind of work that it has most of, if it is to give a price.
};

std::vector<Kernel> calibrationKernels();
/// One in which every kernel can be drawn.
Scene sceneOfKernel(const Technique& kernel);

/// A trait takes the value if one kernel needs less than this share of another's time. A later rule wins.
struct TraitRule {
    std::string_view trait;  ///< Its key in a GPU's file, or "wave_width" or "wave_height".
    int value = 1;
    std::string_view kernel;
    std::string_view against;
    double share = 0.5;
};

constexpr TraitRule kTraitRules[] = {
    {"skips_branches", 1, "untaken branch", "taken branch"},
    {"hoists_uniforms", 1, "work on uniforms", "taken branch"},
    {"wave_width", 4, "columns of 4", "whole loop", 0.75},
    {"wave_width", 2, "columns of 2", "whole loop", 0.75},
    {"wave_height", 4, "rows of 4", "whole loop", 0.75},
    {"wave_height", 2, "rows of 2", "whole loop", 0.75},
};

/// The price of work that no kernel has, as a multiple of another.
struct AssumedPrice {
    Work work;
    Work like;
    double factor = 1;
};

constexpr AssumedPrice kAssumedPrices[] = {{Work::HalfArithmetic, Work::Arithmetic},
                                           {Work::DepthTest, Work::Pixel, 0.5},
                                           {Work::Triangle, Work::Pixel, 32},
                                           {Work::DependentTap, Work::Pixel, 0},
                                           {Work::Draw, Work::Pass, 0.1}};

}  // namespace shadelab
