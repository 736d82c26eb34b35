#pragma once

#include "cpu/raster/fragment_list.hpp"
#include "cpu/shade/pixel_shader.hpp"

namespace shadelab::cpu {

/// A lit pixel, with all that is needed to interpolate from it.
struct Probe {
    glm::vec3 perceived;  ///< Its light, on the scale of the threshold.
    float turnBudget;     ///< The angle, in radians, over which its light may be interpolated.
    float cutoffReach;
    std::int32_t signature;  ///< A hash of the spots whose cones contain it.
    std::int32_t pixel;
    SampleKind kind;
};

/// The pixels of a tile that an interpolating rate has chosen to light. They are asked for one by one, and
/// lit together.
class SampleSet final : private LightObserver {
public:
    SampleSet(const FrameState& state, PixelShader& shader) : state_(state), shader_(shader) {}

    void begin(const Tile& tile);

    /// Does nothing if the pixel is lit already, or has nothing to interpolate.
    void request(std::int32_t pixel, SampleKind kind) {
        if (slots_[pixel] == 0 && surfaceAt(pixel) != 0) {
            slots_[pixel] = ++litCount_;
            probes_[litCount_].pixel = pixel;
            probes_[litCount_].kind = kind;
            requests_.add(pixel, tile_->ids[0][pixel]);
        }
    }
    /// Writes the light into a grid of spacing 2^shift. Without `probes`, nothing will be interpolated from
    /// these pixels.
    void lightRequests(int shift, bool probes, TileLight& light);

    /// Null for a pixel that is not lit.
    [[nodiscard]] const Probe* find(std::int32_t pixel) const {
        return slots_[pixel] != 0 ? &probes_[slots_[pixel]] : nullptr;
    }
    [[nodiscard]] const Probe& probeAt(std::int32_t pixel) const { return probes_[slots_[pixel]]; }
    /// The most that any one light differs by between two lit pixels, for test=light.
    [[nodiscard]] float largestLightChange(std::int32_t a, std::int32_t b) const;
    /// For each pixel of a batch, lit or not, a hash of the spots whose cones contain it.
    const std::int32_t* hashSpotCoverage(const Batch& batch);
    void markKinds(Plane<SampleKind>& kinds) const;

    [[nodiscard]] std::int32_t surfaceAt(std::int32_t pixel) const { return keys_[pixel] & kSurfaceBits; }
    [[nodiscard]] std::int32_t surfaceOf(std::int32_t id) const { return keyOfId_[id] & kSurfaceBits; }
    [[nodiscard]] const Plane<std::int32_t>& keys() const { return keys_; }
    [[nodiscard]] const Plane<std::int32_t>& lit() const { return slots_; }
    [[nodiscard]] bool hasTinted() const { return hasTinted_; }
    /// Roughly how fast the angle between N and V changes, in radians a pixel, for this change of N.
    [[nodiscard]] float turnOf(float bend) const { return bend + state_.view.pixelAngle / 2; }
    /// Neighbours whose depths differ by more than this fraction are taken to be apart, not on a steep slope.
    [[nodiscard]] float depthStep() const { return 24 * state_.view.pixelAngle; }

private:
    void beforeLights(const Batch& batch, const Samples& samples, const Placement& placement) override;
    void afterLight(std::size_t light, const Terms& terms, const LightAccumulator& accumulator) override;

    void findKeys(const Run& run, ClusterLights& kept);
    void lookUpKeys();
    void perceive(const LightSums& light);
    void record(const LightSums& light);

    const FrameState& state_;
    PixelShader& shader_;
    const Tile* tile_ = nullptr;
    bool hasTinted_ = false;
    LightMask spots_;  ///< Those whose cutoff may cross the tile.
    std::vector<std::int32_t> keyOfId_;
    Plane<std::int32_t> keys_{};
    Plane<std::int32_t> slots_{};  ///< A pixel's place in probes_, or 0.
    Plane<Probe> probes_{};
    std::int32_t litCount_ = 0;
    std::vector<float> eachLight_;  ///< For test=light: by slot, then by light.
    FragmentList requests_;

    Batch batch_;
    Reaches reaches_;
    Samples unlit_;
    Columns3 perceived_;
};

}  // namespace shadelab::cpu
