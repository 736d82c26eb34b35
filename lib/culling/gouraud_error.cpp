// A one-channel stand-in for the model is evaluated at a triangle's highlight peaks, edge midpoints and
// centroid, and compared with the blend of its corners. The places with too much error become cuts.
#include "culling/gouraud_error.hpp"

#include <glm/trigonometric.hpp>

#include "culling/peaks.hpp"

namespace shadelab {
namespace {

using Directions3 = std::array<glm::vec3, 3>;

/// A cut nearer than this share to a corner or an edge would only make a sliver.
constexpr float kLeastShare = 0.02F;
/// Equation 3 takes H as constant. Past this change along an edge, as a chord, it is not trusted.
constexpr float kWidestTurn = 0.5F;

SurfacePoint pointAt(const std::array<SurfacePoint, 3>& corners, const glm::vec3& weights) {
    return {
        weights.x * corners[0].position + weights.y * corners[1].position + weights.z * corners[2].position,
        weights.x * corners[0].normal + weights.y * corners[1].normal + weights.z * corners[2].normal};
}

float longestStep(const glm::vec3& a, const glm::vec3& b, const glm::vec3& c) {
    return std::sqrt(std::max({glm::dot(a - b, a - b), glm::dot(b - c, b - c), glm::dot(c - a, c - a)}));
}

glm::vec3 weightsOnEdge(int edge, float share) {
    glm::vec3 weights{0.0F};
    weights[edge] = 1 - share;
    weights[(edge + 1) % 3] = share;
    return weights;
}

/// Calls visit(site, weights) where `normals` come nearest to `halves`: sites 0 to 2 are the edges, and 3
/// is the inside. The change of H is moved onto the normals, which leaves the constant H of equation 3.
template <typename Visit>
void forEachPeak(const Directions3& normals, const Directions3& halves, const Visit& visit) {
    const glm::vec3 half = unitVector(halves[0] + halves[1] + halves[2]);
    Directions3 turned;
    for (std::size_t corner = 0; corner < 3; ++corner) {
        turned[corner] = normals[corner] - halves[corner] + half;
    }
    for (int edge = 0; edge < 3; ++edge) {
        const std::optional<float> share = edgePeak(turned[edge], turned[(edge + 1) % 3], half);
        if (share && *share > kLeastShare && *share < 1 - kLeastShare) {
            visit(edge, weightsOnEdge(edge, *share));
        }
    }
    const std::optional<glm::vec3> weights = insidePeak(turned, half);
    if (weights && std::min({weights->x, weights->y, weights->z}) > kLeastShare) {
        visit(3, *weights);
    }
}

}  // namespace

/// The points of a triangle at which the error is likely to be greatest.
struct GouraudErrorEstimator::ErrorCandidates {
    LightMask lights;
    glm::vec3 cornerBrightness{0.0F};
    std::array<glm::vec3, 4> peaks{};  ///< For each site, the peak of the light with the largest error.
    std::array<float, 4> excess{};
    std::array<bool, 3> wide{};
};

GouraudErrorEstimator::GouraudErrorEstimator(const LightTable& lights, const Camera& camera, Size size,
                                             const Material& material, const Technique& technique,
                                             const Model& model)
    : lights_(lights),
      technique_(technique),
      lobe_(model.lobe),
      falloff_(highlightFalloff(technique, model, material.shininess)),
      eye_(camera.position),
      backward_(unitVector(camera.position - camera.target)),
      pixelAngle_(2 * std::tan(glm::radians(camera.fovYDegrees) / 2) / static_cast<float>(size.height)),
      ambient_(largestMagnitude(material.ambient)),
      diffuse_(largestMagnitude(material.diffuse)),
      specular_(lobe_ == Lobe::None ? 0 : largestMagnitude(material.specular)) {
    // The curve serves as an approximation here, not as an upper bound.
    falloff_.slack = 0;
    falloff_.gain = 1;
    if (lobe_ == Lobe::Microfacet) {
        const float alpha =
            std::max(material.roughness * (model.metallicRoughness ? material.roughness : 1), 0.01F);
        falloff_.decay = 2 / (alpha * alpha);
        specular_ = 1;
    } else if (lobe_ == Lobe::Unknown) {
        falloff_.decay = material.shininess;
    }
    sharpness_ =
        lobe_ == Lobe::Fake ? 8 / greater(1 - falloff_.cutoff, 0.01F) : falloff_.decay + falloff_.tail;
}

float GouraudErrorEstimator::highlight(float cosine) const {
    if (lobe_ == Lobe::Fake) {
        const float start = std::clamp(falloff_.cutoff, 0.0F, 0.999F);
        const float rise = greater(cosine - start, 0) / (1 - start);
        return rise * rise;
    }
    return falloff_.at(cosine);
}

GouraudErrorEstimator::Sample GouraudErrorEstimator::sample(const SurfacePoint& point,
                                                            std::size_t light) const {
    const glm::vec3 offset = lights_.position[light] - lights_.isLocal[light] * point.position;
    const glm::vec3 toEye = eye_ - point.position;
    const glm::vec3 toViewer = technique_.viewer == Viewer::Infinite ? backward_ : unitVector(toEye);
    Sample result{unitVector(offset)};
    if (lobe_ == Lobe::Fake && technique_.highlight == Highlight::Fixed) {
        result.peakNormal = result.toLight;
    } else {
        const bool byOrigins =
            lobe_ == Lobe::Fake && technique_.viewer == Viewer::Local && lights_.isLocal[light] > 0;
        result.peakNormal = unitVector(byOrigins ? offset + toEye : result.toLight + toViewer);
    }

    const glm::vec3 normal = unitVector(point.normal);
    const float onAxis = -glm::dot(result.toLight, lights_.axis[light]);
    const float distance = glm::dot(offset, result.toLight);
    const glm::vec3 k = lights_.attenuation[light];
    const float exponent = lights_.exponent[light];
    result.normalToLight = glm::dot(normal, result.toLight);
    result.lobeCosine = lobe_ == Lobe::Mirror ? -glm::dot(glm::reflect(result.toLight, normal), toViewer)
                                              : glm::dot(normal, result.peakNormal);
    result.strength = (exponent > 0 ? decayBound(exponent * greater(1 - onAxis, 0)) : 1) /
                      greater(k.x + distance * (k.y + distance * k.z), 1e-30F);
    result.pastCutoff = lights_.cosCutoff[light] - onAxis;
    if (result.pastCutoff <= 0) {
        const float reflected = result.normalToLight > 0 ? diffuse_ * result.normalToLight +
                                                               specular_ * highlight(result.lobeCosine)
                                                         : 0;
        result.brightness =
            result.strength * (ambient_ * lights_.ambient[light] + reflected * lights_.color[light]);
    }
    return result;
}

bool GouraudErrorEstimator::isUneven(std::size_t light, const Change& change) const {
    if (change.lightStep > kWidestTurn) {
        return true;
    }
    // A chord misses a curve by an eighth of its second derivative, and a kink by a quarter of its slope.
    const float step = change.normalStep + change.lightStep;
    const float smooth = (change.terminator ? step / 4 : step * step / 8) + (change.cutoff ? 1.0F : 0.0F) +
                         change.lightStep * change.lightStep * (1 + lights_.exponent[light] / 8);
    const float curved = sharpness_ * change.lobeStep * change.lobeStep / 8 * std::sqrt(change.lobeHeight);
    const float lobe = lesser(curved + smooth * change.lobeHeight, change.lobeHeight);
    const float matte = diffuse_ * lights_.color[light] + ambient_ * lights_.ambient[light];
    const float error = matte * lesser(smooth, 1) + specular_ * lights_.color[light] * lobe;
    return change.strength * error > technique_.threshold / 2;
}

LightMask GouraudErrorEstimator::unevenLights(const IncidenceBounds& incidence, const PlacedCluster& cluster,
                                              float edgeLength, float normalStep,
                                              const ClusterLights& culled) const {
    const float eyeGap = greater(glm::distance(eye_, cluster.center) - cluster.radius, 1e-18F);
    const float viewStep = lesser(edgeLength / eyeGap, 2);
    LightMask uneven;
    culled.lights.forEach([&](std::size_t light) {
        const float lightStep = lesser(lights_.isLocal[light] * edgeLength / incidence.nearest[light], 2);
        const float lobeStep = (lobe_ == Lobe::Mirror ? 2.0F : 1.0F) * normalStep + lightStep + viewStep;
        if (isUneven(light,
                     {incidence.strength[light], normalStep, lightStep, lobeStep,
                      culled.highlights.has(light) ? 1.0F : 0.0F, true, culled.spotEdges.has(light)})) {
            uneven.set(light);
        }
    });
    return uneven;
}

GouraudErrorEstimator::Change GouraudErrorEstimator::changeOver(const std::array<Sample, 3>& samples,
                                                                float normalStep) const {
    const auto& [a, b, c] = samples;
    Change change{std::max({a.strength, b.strength, c.strength}), normalStep,
                  longestStep(a.toLight, b.toLight, c.toLight)};
    change.lobeStep = (lobe_ == Lobe::Mirror ? 2.0F : 1.0F) *
                      (normalStep + longestStep(a.peakNormal, b.peakNormal, c.peakNormal));
    // No point of a triangle is farther from every corner than 0.58 of its longest edge.
    const float nearest = std::sqrt(greater(2 - 2 * std::max({a.lobeCosine, b.lobeCosine, c.lobeCosine}), 0));
    const float offPeak = greater(nearest - 0.6F * change.lobeStep, 0);
    change.lobeHeight = highlight(1 - offPeak * offPeak / 2);

    const float sag = (normalStep + change.lightStep) * (normalStep + change.lightStep) / 4;
    const auto [lowest, highest] = std::minmax({a.normalToLight, b.normalToLight, c.normalToLight});
    change.terminator = lowest < sag && highest > -sag;
    const auto [innermost, outermost] = std::minmax({a.pastCutoff, b.pastCutoff, c.pastCutoff});
    change.cutoff = outermost > 0;
    if (innermost > change.lightStep * change.lightStep / 4) {
        change.strength = 0;
    }
    return change;
}

void GouraudErrorEstimator::suspect(ErrorCandidates& candidates, const std::array<SurfacePoint, 3>& corners,
                                    const std::array<Sample, 3>& samples, std::size_t light) const {
    const auto& [a, b, c] = samples;
    const glm::vec3 brightness{a.brightness, b.brightness, c.brightness};
    const Directions3 normals{unitVector(corners[0].normal), unitVector(corners[1].normal),
                              unitVector(corners[2].normal)};
    const Directions3 toLight{a.toLight, b.toLight, c.toLight};
    const Directions3 peakNormals{a.peakNormal, b.peakNormal, c.peakNormal};
    const bool facesLight = std::max({a.normalToLight, b.normalToLight, c.normalToLight}) > 0;
    candidates.lights.set(light);
    candidates.cornerBrightness += brightness;
    for (std::size_t edge = 0; facesLight && edge < 3; ++edge) {
        const auto turns = [&](const Directions3& v) {
            return glm::distance(v[edge], v[(edge + 1) % 3]) > kWidestTurn;
        };
        candidates.wide[edge] =
            candidates.wide[edge] || turns(toLight) || (specular_ > 0 && turns(peakNormals));
    }

    const auto weigh = [&](int site, const glm::vec3& weights) {
        const float excess =
            sample(pointAt(corners, weights), light).brightness - glm::dot(weights, brightness);
        if (excess > candidates.excess[site]) {
            candidates.excess[site] = excess;
            candidates.peaks[site] = weights;
        }
    };
    forEachPeak(normals, peakNormals, weigh);
    if (lights_.cosCutoff[light] >= -1) {
        // A spot peaks where L meets its axis, as a highlight does where H meets the normal.
        const glm::vec3 axis = -lights_.axis[light];
        forEachPeak({axis, axis, axis}, toLight, weigh);
    }
}

bool GouraudErrorEstimator::worthCutting(const SurfacePoint& a, const SurfacePoint& b) const {
    constexpr float kLeastPixels = 3;
    return glm::distance(unitVector(a.position - eye_), unitVector(b.position - eye_)) >
           kLeastPixels * pixelAngle_;
}

Cuts GouraudErrorEstimator::cuts(const std::array<SurfacePoint, 3>& corners, const LightMask& lights) const {
    const float normalStep = longestStep(unitVector(corners[0].normal), unitVector(corners[1].normal),
                                         unitVector(corners[2].normal));
    ErrorCandidates candidates;
    lights.forEach([&](std::size_t light) {
        const std::array samples{sample(corners[0], light), sample(corners[1], light),
                                 sample(corners[2], light)};
        if (isUneven(light, changeOver(samples, normalStep))) {
            suspect(candidates, corners, samples, light);
        }
    });
    if (candidates.lights == LightMask{}) {
        return {};
    }
    const std::array<bool, 3> isLong{worthCutting(corners[0], corners[1]),
                                     worthCutting(corners[1], corners[2]),
                                     worthCutting(corners[2], corners[0])};
    if (!isLong[0] && !isLong[1] && !isLong[2]) {
        return {};
    }
    const glm::vec3 shown = glm::min(candidates.cornerBrightness, 1.0F);
    const auto isWrongAt = [&](const glm::vec3& weights) {
        const SurfacePoint point = pointAt(corners, weights);
        float brightness = 0;
        candidates.lights.forEach([&](std::size_t light) { brightness += sample(point, light).brightness; });
        return std::abs(lesser(brightness, 1) - glm::dot(weights, shown)) > technique_.threshold;
    };
    const auto missesPeak = [&](int site) {
        return candidates.excess[site] > 0 && isWrongAt(candidates.peaks[site]);
    };

    Cuts cuts;
    for (int edge = 0; edge < 3; ++edge) {
        if (isLong[edge] && !candidates.wide[edge] && missesPeak(edge)) {
            cuts.edges[edge] = candidates.peaks[edge][(edge + 1) % 3];
        } else if (isLong[edge] && (candidates.wide[edge] || isWrongAt(weightsOnEdge(edge, 0.5F)))) {
            cuts.edges[edge] = 0.5F;
        }
    }
    const glm::vec3 centroid(1.0F / 3);
    if (candidates.wide == std::array<bool, 3>{} && missesPeak(3)) {
        cuts.inside = candidates.peaks[3];
    } else if (cuts.edges == std::array<float, 3>{} && isWrongAt(centroid)) {
        cuts.inside = centroid;
    }
    return cuts;
}

}  // namespace shadelab
