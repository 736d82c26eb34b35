#pragma once

#include <span>

#include "culling/light_culler.hpp"
#include "shadergen/shader_spec.hpp"

// Long lists in the rows of a texture, as shadergen/templates/lookups.glsl reads them.
namespace shadelab {

constexpr std::size_t kListWidth = 1024;

/// The texels that a list of this length must be padded to.
inline std::size_t paddedListLength(std::size_t length) {
    return (length / kListWidth + 1) * kListWidth;
}

using LightListTexel = std::array<std::uint16_t, 4>;

/// Culls lights, and writes each cluster's list. The first list holds every light. Reuses its memory.
class LightLists {
public:
    /// `lights` must outlive the frame.
    void beginFrame(const Frame& frame, Size size, const Technique& technique, const LightLayout& lights);
    /// Adds the lists of a draw's clusters, and returns what each keeps. Throws InputError if there are too
    /// many.
    std::span<const ClusterLights> add(const Draw& draw, const SurfaceFeatures& surface,
                                       std::span<const Cluster> clusters);
    void write(std::size_t address, const ClusterLights& kept, const SurfaceFeatures& surface);

    /// In texels, which makes it the address of the next list.
    [[nodiscard]] std::size_t length() const { return length_; }
    /// Padded to at least whole rows.
    [[nodiscard]] const std::vector<LightListTexel>& texels() const { return texels_; }

private:
    void grow(std::size_t lists);

    const LightLayout* lights_ = nullptr;
    LightCuller culler_;
    std::vector<ClusterLights> results_;
    std::vector<LightListTexel> texels_;
    std::size_t length_ = 0;
};

}  // namespace shadelab
