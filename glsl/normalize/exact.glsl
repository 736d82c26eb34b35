vec3 normalizeExact(vec3 v) {
    return unit(v);
}
