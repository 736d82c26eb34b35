#pragma once

#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <map>

#include "effect/effect.hpp"
#include "language/source.hpp"

// What a device is given in one frame, draw by draw, for something that models another device.
namespace shadelab {

struct BoundTexture {
    unsigned id = 0;     ///< The same for the same texture, within a pass.
    glm::ivec3 size{1};  ///< A cube has six slices.
    int bitsPerChannel = 8;
    int bytesPerTexel = 4;
    Channel::Filter filter = Channel::Filter::Nearest;
    Wrap wrap = Wrap::Clamp;
};

/// A fragment shader that takes the place of a draw's own, to show where that runs and what it is given.
/// It writes one more than `uniform int shadelab_draw` and the triangle's number while
/// `uniform int shadelab_part` is 0, and other values for each further part.
struct FragmentProbe {
    std::string text;
    int parts = 1;
};

struct InspectedPass {
    std::string name;
    Size size;
    int bytesPerPixel = 0;  ///< 0 if it writes no colour.
    bool testsDepth = false;
    bool blends = false;
    bool makesMipmaps = false;
    /// What the probes wrote, bottom row first. Empty if one draw covers the target and needs no values.
    std::vector<std::vector<glm::vec4>> parts;
    /// By draw, the fragments that passed the depth test, also those that were drawn over later.
    std::map<std::size_t, double> fragments;
};

/// A draw that has just been made. It may be asked only during FrameInspector::addDraw().
class InspectedDraw {
public:
    virtual ~InspectedDraw() = default;

    std::size_t index = 0;
    const ShaderSources* sources = nullptr;
    double vertices = 0;
    double triangles = 0;

    /// The components of a scalar, vector or matrix such as "lights[1].color", each as its 32 bits. They are
    /// zero if the driver found that it is not needed.
    [[nodiscard]] virtual std::array<std::uint32_t, 16> uniform(const std::string& name,
                                                                bool isFloat) const = 0;
    /// `type` is the sampler's, such as "samplerCube".
    [[nodiscard]] virtual BoundTexture texture(const std::string& sampler, std::string_view type) const = 0;
    /// The first level, as a look-up gives it: slice by slice, and the bottom row first.
    [[nodiscard]] virtual std::vector<glm::vec4> texels(const std::string& sampler,
                                                        std::string_view type) const = 0;
};

class FrameInspector {
public:
    virtual ~FrameInspector() = default;

    virtual FragmentProbe probeFor(const ShaderSources& sources) = 0;
    virtual void beginPass(InspectedPass pass) = 0;
    virtual void addDraw(const InspectedDraw& draw) = 0;
};

}  // namespace shadelab
