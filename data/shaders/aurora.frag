// Curtains of an aurora over a lake, summed along each ray; in glslViewer's form.
#ifdef GL_ES
precision highp float;
#endif

#define LAYERS 56

uniform vec2 u_resolution;
uniform float u_time;
uniform float brightness = 1.0;  // [0, 3]

// Zero along the curtains, which sway.
float curtain(vec2 p) {
    for (int i = 1; i < 5; ++i) {
        float octave = float(i * i);
        p += 0.8 / octave * sin(1.1 * octave * p.yx + vec2(0.21, 0.13) * u_time + 1.7 * octave);
    }
    return sin(0.55 * p.x + 1.1 * p.y);
}

vec3 sky(vec3 ray) {
    vec3 glow = vec3(0.0);
    for (int i = 0; i < LAYERS; ++i) {
        float height = (float(i) + 0.5) / float(LAYERS);
        float away = curtain(ray.xz * (1.0 + 1.1 * height) / (ray.y + 0.12));
        vec3 tint = mix(vec3(0.05, 1.0, 0.35), vec3(0.75, 0.1, 0.9), smoothstep(0.1, 0.8, height));
        glow += tint * exp(-40.0 * away * away - 2.8 * height) * smoothstep(0.0, 0.06, height);
    }
    glow *= 7.0 * brightness / float(LAYERS) * smoothstep(0.02, 0.3, ray.y);
    return glow + mix(vec3(0.012, 0.035, 0.06), vec3(0.002, 0.004, 0.016), sqrt(ray.y));
}

float ridge(float x) {
    float height = 0.13;
    for (float octave = 1.0; octave < 40.0; octave *= 2.1) {
        height += 0.11 / octave * (0.5 - abs(sin(1.3 * octave * x + 2.0 * octave)));
    }
    return height;
}

void main() {
    vec2 screen = (2.0 * gl_FragCoord.xy - u_resolution) / u_resolution.y + vec2(0.0, 0.5);
    bool inLake = screen.y < 0.0;
    if (inLake) {
        screen.x += 0.02 * screen.y * sin(14.0 / (0.15 - screen.y) + u_time);
    }
    screen.y = abs(screen.y);
    vec3 color = sky(normalize(vec3(screen, 1.5)));
    float pixel = 2.0 / u_resolution.y;
    color = mix(vec3(0.002, 0.005, 0.008), color, smoothstep(-pixel, pixel, screen.y - ridge(screen.x)));
    gl_FragColor = vec4(pow(1.0 - exp(inLake ? -0.45 * color : -color), vec3(1.0 / 2.2)), 1.0);
}
