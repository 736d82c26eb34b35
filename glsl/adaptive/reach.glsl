#ifndef SHADELAB_ADAPTIVE_REACH
#define SHADELAB_ADAPTIVE_REACH
// When light may be interpolated between samples. After Bonello et al., section 2.1.
//
// Comparing neighbours misses whatever fits between them, so each sample also has a reach: the side, in
// pixels, of the largest cell with a corner at the sample in which nothing can hide. Every point of a
// cell is within side / 1.41 of a corner. `footprint` is the longer side of a pixel on the surface.

// Light on a scale where equal steps look about equal. The threshold applies to this.
vec3 perceived(vec3 light) {
    return vec3(sqrt(max(light.x, 0.0)), sqrt(max(light.y, 0.0)), sqrt(max(light.z, 0.0)));
}

// For light that follows a cosine whose angle changes by `turn` radians a pixel.
// Interpolating it then errs by at most threshold / 8.
float cosineReach(float turn, float threshold) {
    return sqrt(threshold) / max(turn, 1e-9);
}

// The width of a highlight: the standard deviation of the normal's angle from its centre, in radians.
// An angle to the mirror direction is twice that to H, so Phong's lobe is half as wide as Blinn's.
float lobeWidthBlinn(float shininess) {
    return inversesqrt(shininess + 1e-6);
}

float lobeWidthMicrofacet(float roughness) {
    return 0.71 * max(roughness * roughness, 2e-3);
}

float lobeWidthFake(float p0, float k0) {
    return clamp(p0 / (1.0 + k0), 0.005, 0.2);
}

// For a bell-shaped lobe with a standard deviation of `width` radians, `offAxis` radians away.
// A cell must be clear of the lobe, or small enough to follow it.
float lobeReach(float offAxis, float width, float peak, float turn, float threshold) {
    float clear = (offAxis - 2.5 * width) * 1.41;
    float follows = width * sqrt(2.0 * threshold * inversesqrt(max(peak, 1e-12)));
    return max(clear, follows) / max(turn, 1e-9);
}

// For a spot's cutoff, from the cosine between its axis and the direction of the sample. A cell must be clear
// of the cutoff, or so small that an arc which slips between two corners is under `slip` pixels deep.
float cutoffReachWithin(float slip, float cosAngle, float cosCutoff, float sinCutoff, float lightDistance,
                        float footprint) {
    float pixels = lightDistance / max(footprint, 1e-30);
    float along = cosAngle - cosCutoff;
    float across = sqrt(max(1.0 - cosAngle * cosAngle, 0.0)) - sinCutoff;
    float gap = pixels * sqrt(min(along * along + across * across, 1.0));
    float radius = pixels * sinCutoff;
    return max(gap * 1.41, min(radius, sqrt(8.0 * slip * radius)));
}

float cutoffReach(float cosAngle, float cosCutoff, float sinCutoff, float lightDistance, float footprint) {
    return cutoffReachWithin(0.5, cosAngle, cosCutoff, sinCutoff, lightDistance, footprint);
}
#endif
