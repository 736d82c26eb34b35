// Ray-marched dunes at sunset, with soft shadows and haze.
#define STEPS 96
#define SHADOW_STEPS 20

uniform float sunHeight = 0.13;  // [0.02, 0.8]
uniform float haze = 0.012;      // [0, 0.05]

float hash(ivec2 cell) {
    uint bits = uint(cell.x) * 2246822519u + uint(cell.y) * 3266489917u;
    bits = (bits ^ (bits >> 15)) * 2654435761u;
    return float(bits >> 8) / 16777216.0;
}

float noise(vec2 p) {
    ivec2 cell = ivec2(floor(p));
    vec2 blend = smoothstep(0.0, 1.0, fract(p));
    return mix(mix(hash(cell), hash(cell + ivec2(1, 0)), blend.x),
               mix(hash(cell + ivec2(0, 1)), hash(cell + ivec2(1, 1)), blend.x), blend.y);
}

// A sharp crest between two hollows.
float crest(float phase) {
    float wave = sin(phase);
    return 1.0 - sqrt(wave * wave + 0.002);
}

float sand(vec2 p) {
    float drift = noise(0.06 * p);
    float height = 3.0 * (0.35 + drift) * crest(0.1 * p.x + 0.055 * p.y + 3.2 * drift + 0.35 * sin(0.21 * p.y));
    return height + 0.5 * crest(0.27 * p.x - 0.12 * p.y + 2.0 * noise(0.15 * p)) + 2.0 * noise(0.025 * p);
}

float march(vec3 eye, vec3 ray) {
    float reach = 1.0;
    for (int i = 0; i < STEPS && reach < 260.0; ++i) {
        vec3 p = eye + reach * ray;
        float gap = p.y - sand(p.xz);
        if (abs(gap) < 0.0005 * reach) {
            break;
        }
        reach += gap;
    }
    return reach;
}

float sunlight(vec3 p, vec3 sun) {
    float light = 1.0;
    for (int i = 1; i <= SHADOW_STEPS; ++i) {
        float share = float(i) / float(SHADOW_STEPS);
        float reach = 0.4 + 24.0 * share * share;
        vec3 q = p + reach * sun;
        light = min(light, 14.0 * (q.y - sand(q.xz)) / reach);
    }
    return smoothstep(-0.6, 1.0, light);
}

vec3 sky(vec3 ray, vec3 sun) {
    float up = max(ray.y, 0.0);
    float toward = max(dot(ray, sun), 0.0);
    vec3 color = mix(vec3(0.06, 0.14, 0.38), vec3(0.95, 0.45, 0.24), exp(-6.0 * up));
    return color + vec3(1.0, 0.55, 0.2) * (0.35 * pow(toward, 12.0) + pow(toward, 300.0));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 screen = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    float turn = 6.2832 * iMouse.x / iResolution.x;
    vec3 eye = vec3(4.0, 9.0, 1.5 * iTime);
    vec3 ray = normalize(vec3(screen.x, screen.y - 0.35, 2.0));
    ray.xz = mat2(cos(turn), -sin(turn), sin(turn), cos(turn)) * ray.xz;
    vec3 sun = normalize(vec3(0.52, sunHeight, 0.85));

    vec3 color = sky(ray, sun);
    float reach = ray.y < 0.0 ? march(eye, ray) : 1000.0;
    if (reach < 260.0) {
        vec3 p = eye + reach * ray;
        vec2 nudge = vec2(0.02, 0.0);
        float height = sand(p.xz);
        vec3 normal = normalize(vec3(height - sand(p.xz + nudge), nudge.x, height - sand(p.xz + nudge.yx)));
        float direct = max(dot(normal, sun), 0.0) * sunlight(vec3(p.x, height, p.z), sun);
        vec3 light = vec3(3.0, 1.7, 0.8) * direct + vec3(0.13, 0.15, 0.3) * (0.2 + normal.y * normal.y);
        float clear = exp(-haze * haze * reach * reach) * (1.0 - smoothstep(160.0, 260.0, reach));
        color = mix(color, vec3(0.75, 0.42, 0.22) * light, clear);
    } else {
        color += 6.0 * smoothstep(0.9995, 0.9997, dot(ray, sun));
    }
    fragColor = vec4(pow(1.0 - exp(-1.5 * color), vec3(1.0 / 2.2)), 1.0);
}
