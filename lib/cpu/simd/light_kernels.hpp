#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "cpu/simd/columns.hpp"
#include "scene/frame.hpp"
#include "technique/ggx_terms.hpp"
#include "technique/technique.hpp"

namespace shadelab::cpu {

struct PreparedLight : PlacedLight {
    float cosCutoff = 0;
    float sinCutoff = 0;
    bool attenuates = false;
};

/// What a model reads that is the same for a whole draw.
struct Uniforms {
    glm::vec3 diffuse{0.0F};
    glm::vec3 specular{0.0F};
    float shininess = 0;
    float roughness = 0;
    float metallic = 0;
    /// If set, a metal's specular colour is multiplied by the tint and by this, which is 0 for a black
    /// texture.
    std::optional<float> highlightTint;
    std::array<float, 4> arguments{};  ///< For the model's parameters, in their order.
    int cosineK = 1;
    bool fixed9 = false;
    bool printed = false;
    GgxTerms ggx;
    std::span<const float> powerTable;
};

/// Points being lit, and how the light being added arrives at them.
struct Samples {
    int count = 0;
    bool hasTint = false;
    bool hasFactors = false;
    bool hasOcclusion = false;

    Columns3 position;
    Columns3 normal;
    Columns3 toViewer;
    Columns3 tint;       ///< With hasTint, multiplies the diffuse and ambient colours.
    Columns3 factors;    ///< With hasFactors, y multiplies the roughness and z how metallic it is.
    Column occlusion{};  ///< With hasOcclusion, multiplies ambient and environment light.

    Columns3 toLight;
    Columns3 halfway;          ///< H, or the direction of the origin of a moving fake highlight.
    Column strength{};         ///< Attenuation times the spot factor.
    Column inverseDistance{};  ///< One over the distance to the light.

    void setOcclusion(const Column& texels, float mapStrength) {
        for (int i = 0; i < count; ++i) {
            occlusion[i] = 1 + (texels[i] - 1) * mapStrength;
        }
    }
};

/// One term of a model for one light: sum += color * weight * term.
struct Term {
    glm::vec3 color;
    const Column& weight;
    const Columns3& toViewer;
    const Columns3& halfway;
    const Columns3& highlightL;
    Columns3& sum;
};

using TermKernel = void (*)(const Uniforms&, const Samples&, const Term&);

/// Points in the caller's own arrays, and one light to add to them.
struct PointJob {
    std::array<const float*, 3> positions{};
    std::array<const float*, 3> normals{};
    std::array<float*, 3> colors{};
    std::size_t count = 0;  ///< A multiple of kMaxLanes.

    PreparedLight light;
    bool isFirst = true;     ///< The colours start from `emissive`, rather than from what they hold.
    glm::vec3 viewer{0.0F};  ///< The eye, or the direction of an infinite viewer.
    bool isViewerInfinite = false;
    bool movesHighlight = false;
    glm::vec3 ambient{0.0F};
    glm::vec3 emissive{0.0F};
};

/// All of one light in one pass, so that arithmetic overlaps the wait for memory. Sums stop at 1.
using PointKernel = void (*)(const Uniforms&, const PointJob&);

struct ModelKernels {
    TermKernel diffuse = nullptr;
    TermKernel specular = nullptr;
    PointKernel points = nullptr;
};

/// How far light may be interpolated from each sample. See glsl/adaptive/reach.glsl.
struct Reaches {
    Column footprint{};                  ///< The longer side of a pixel on the surface.
    Column bend{};                       ///< The normal's change across one pixel, in radians.
    Column viewTurn{};                   ///< The view vector's change across one pixel, in radians.
    Column smooth{};                     ///< The reach of all but the cutoffs of spots.
    Column cutoff{};                     ///< The reach that spot cutoffs allow.
    ColumnOf<std::int32_t> signature{};  ///< A hash of the spots whose cones contain the point.
};

/// The highlight of one light.
struct HighlightShape {
    Lobe lobe = Lobe::None;
    const Uniforms* material = nullptr;
    float peak = 0;  ///< At a strength of 1.
};

class LightKernels {
public:
    /// Null kernels for a model that is not in glsl/models.
    [[nodiscard]] virtual ModelKernels find(std::string_view model, std::string_view power) const = 0;

    /// Sets toViewer.
    virtual void computeViewVectors(const glm::vec3& eye, Samples& samples) const = 0;
    /// Sets toLight, strength and inverseDistance. False if all the samples are outside a spot.
    virtual bool computeIncidence(const PreparedLight& light, Samples& samples) const = 0;
    /// Sets halfway to H.
    virtual void computeHalfVectors(Samples& samples) const = 0;
    /// Sets halfway for highlight=moving.
    virtual void moveHighlight(const glm::vec3& light, const glm::vec3& eye, Samples& samples) const = 0;
    virtual void selfShadow(SelfShadow method, const Columns3& smoothNormal, const Samples& samples,
                            Column& out) const = 0;
    /// sum += color * tint * max(weight, 0).
    virtual void addDiffuse(const glm::vec3& color, const Column& weight, const Samples& samples,
                            Columns3& sum) const = 0;

    /// Takes in footprint the change of 1 / depth in a pixel across, and in viewTurn that in a pixel down.
    /// Sets both, and starts the reaches and signatures. `rays` is View::rayFromPixel; with `rowsOnly`,
    /// pixels have no height.
    virtual void startReaches(const glm::vec3& eye, const glm::mat3& rays, bool rowsOnly, const Column& depth,
                              float threshold, const Samples& samples, Reaches& reaches) const = 0;
    /// Shortens `smooth` for the light that has just arrived. `center` is the normal at the highlight's
    /// centre; Lobe::Mirror does not read it.
    virtual void limitByLight(const HighlightShape& highlight, const Columns3& center, float threshold,
                              const Samples& samples, Reaches& reaches) const = 0;
    /// Mixes `tag` into the signature of each sample that is inside the spot's cone.
    virtual void hashSpotCoverage(const PreparedLight& spot, std::int32_t tag, const Samples& samples,
                                  Reaches& reaches) const = 0;
    /// Shortens `cutoff`, and `smooth` if the spot's exponent makes it narrower than its cutoff. Only cells
    /// up to `lenientSide` may lose a sliver of the spot: in larger ones, a neighbour's sample in it would
    /// spread.
    virtual void limitBySpot(const PreparedLight& spot, float lenientSide, float threshold,
                             const Samples& samples, Reaches& reaches) const = 0;
    /// The perceived colour of plain + tinted light; `tinted` may be null.
    virtual void perceive(int count, const Columns3& plain, const Columns3* tinted, Columns3& out) const = 0;

protected:
    ~LightKernels() = default;
};

const LightKernels& lightKernels();

}  // namespace shadelab::cpu
