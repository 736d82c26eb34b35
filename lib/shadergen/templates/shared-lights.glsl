// Lights the quad's mean normal and colour, and then gives each pixel its own detail back. That scales the diffuse
// light by the pixel's colour, and by the cosine that its normal makes with all the light together.
vec3 addSharedPointLights(Shading own) {
    bool shares = sharesLights(own.surface);
    vec3 meanN = unit(quadMean(own.surface.N));
    Shading p = own;
    p.surface.N = shares ? meanN : own.surface.N;
#if TINTED
    vec3 meanDiffuse = quadMean(own.surface.diffuse);
    vec3 meanAmbient = quadMean(own.ambient);
    p.surface.diffuse = shares ? meanDiffuse : own.surface.diffuse;
    p.ambient = shares ? meanAmbient : own.ambient;
#endif
    specularLight = vec3(0.0);
    irradiance = vec4(0.0);
    vec3 color = addPointLights(p, shares ? placeInQuad() : 0, shares ? 4 : 1);

    vec3 specular = 4.0 * quadMean(specularLight);
    vec3 diffuse = 4.0 * quadMean(color) - specular;
    vec4 arriving = quadSum(irradiance);
    diffuse *= clamp(dot(arriving, vec4(own.surface.N, 1.0)) / max(dot(arriving, vec4(meanN, 1.0)), 1e-6), 0.0, 2.0);
#if TINTED
    diffuse *= (own.surface.diffuse + 1e-4) / (meanDiffuse + 1e-4);
#endif
    return shares ? specular + diffuse : color;
}
