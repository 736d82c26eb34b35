// Each kind of export, played from its index.html by another compiler and rasterizer than the lab's.
import assert from "node:assert/strict";
import {test} from "node:test";
import {difference, launchBrowser, read, root, saveCanvas, shadelab, textOf, visit, write} from "./support.js";

const scenes = `${root}/tests/golden/scenes`;

write("loose.brdf", `analytic
::begin parameters
float power 1 200 30
color paint 0.8 0.3 0.1
::end parameters
::begin shader
struct Lobe { float height; vec2 shape; };
const float halves[2] = float[](1, .5);
float sharpness = power * 2;
float lift(float x) { return x > 0 ? x : 0; }
vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    int whole = 3;
    Lobe lobe = dot(N, V) > 0.5 ? Lobe(2, ivec2(1, whole)) : Lobe(1, vec2(1));
    float sample = pow(max(0, dot(N, normalize(L + V))), sharpness);
    sample *= whole / 2;
    return clamp(paint / whole, 0, 1) + lift(sample) * lobe.height * halves[1];
}
::end shader
`);
write("desktop.frag", `#version 330
uniform vec2 u_resolution;
uniform float u_time;
uniform sampler2D u_tex0;
uniform samplerCube sky;
uniform sampler3D fog;
out vec4 color;
vec2 uv = gl_FragCoord.xy / u_resolution, moved = uv + u_time / 10;
float ramp[] = float[](uv.x, moved.y);
float max(float a, float b, float c);
void main() {
    vec3 ray = vec3(2 * uv - 1, 1);
    color = (textureLod(u_tex0, moved, 0) + texture(sky, ray) + texture(fog, ray / 8)) * max(ramp[0], ramp[1], 0) / 3;
}
float max(float a, float b, float c) { return a > b && a > c ? a : b > c ? b : c; }
`);
write("normals.frag", `varying vec3 v_normal; varying vec4 v_position; uniform vec3 u_light; uniform float u_time;
void main() { gl_FragColor = vec4(max(dot(normalize(v_normal), normalize(u_light - v_position.xyz)), 0), u_time / 2, 0, 1); }`);

const readsBuffer = [{id: 257, channel: 0, ctype: "buffer", sampler: {filter: "mipmap", wrap: "clamp"}}];
write("mipmaps.json", JSON.stringify({renderpass: [
    {name: "Buffer A", type: "buffer", outputs: [{id: 257, channel: 0}],
        code: "void mainImage(out vec4 color, vec2 at) { color = vec4(step(fract(at / 32.0), vec2(0.5)), 0, 1); }"},
    {name: "Image", type: "image", inputs: readsBuffer,
        code: "void mainImage(out vec4 color, vec2 at) { color = textureLod(iChannel0, at / iResolution.xy, 3.0); }"},
]}));

write("game.vert", `#version 330
layout(location = 0) in vec3 aPos; in vec3 aNormal; in vec4 aTangent; in vec2 aTexCoords;
uniform mat4 model, view, projection, lightSpaceMatrix;
out Surface { vec3 place; mat3 frame; vec2 uv; vec4 inLight; } sent;
void main() {
    sent.place = (model * vec4(aPos, 1)).xyz;
    sent.frame = mat3(model) * mat3(aTangent.xyz, cross(aNormal, aTangent.xyz) * aTangent.w, aNormal);
    sent.uv = 4 * aTexCoords;
    sent.inLight = lightSpaceMatrix * vec4(sent.place, 1);
    gl_Position = projection * view * vec4(sent.place, 1);
}`);
write("game.frag", `#version 330
in Surface { vec3 place; mat3 frame; vec2 uv; vec4 inLight; } got;
struct Light { vec3 position, diffuse; };
uniform Light lights[2];
uniform sampler2D diffuseMap, normalMap;
uniform sampler2DShadow shadowMap;
uniform samplerCube irradianceMap;
layout(location = 0) out vec4 color;
layout(location = 1) out vec3 glow;
void main() {
    vec3 N = normalize(got.frame * (2 * texture(normalMap, got.uv).xyz - 1));
    float lit = texture(shadowMap, got.inLight.xyz / got.inLight.w * 0.5 + 0.498) * max(dot(N, normalize(lights[0].position - got.place)), 0);
    color = texture(diffuseMap, got.uv) * vec4(lit * lights[0].diffuse + 0.3 * texture(irradianceMap, N).rgb, 1);
    glow = vec3(0, 0, lit);
}`);
write("mix.frag", `uniform sampler2D first, second; uniform float gain, uTime; varying vec2 uv;
void main() { gl_FragColor = texture2D(first, uv) + gain * uTime * abs(texture2D(second, uv)); }`);
write("fill.frag", `uniform sampler2D u_pyramid0; uniform vec2 u_resolution;
void main() {
    vec2 uv = gl_FragCoord.xy / u_resolution;
#ifdef PYRAMID_0
    gl_FragColor = abs(uv.x - 0.5) > 0.4 ? vec4(uv, 0, 1) : vec4(0);
#else
    gl_FragColor = texture2D(u_pyramid0, uv);
#endif
}`);
write("cube.json", JSON.stringify({renderpass: [
    {type: "cubemap", code: "void mainCubemap(out vec4 color, vec2 at, vec3 origin, vec3 ray) { color = vec4(0.5 * ray + 0.5, 1); }"},
    {type: "image", inputs: [{id: 41, channel: 0, ctype: "cubemap", sampler: {filter: "linear"}}],
        code: "void mainImage(out vec4 color, vec2 at) { color = texture(iChannel0, vec3(8.0 * at / iResolution.xy - 4.0, 1)); }"},
]}));

write("preset.glslp", `shaders = 3
feedback_pass = 0
frame_count_mod2 = 5
textures = table
table = table.png
table_wrap_mode = repeat
table_linear = false
table_mipmap = true
alias1 = Middle
scale_type1 = viewport
scale1 = 0.7
${["trail", "zoom", "gather"].map((name, pass) =>
    `shader${pass} = "${scenes}/../../retroarch/${name}.glsl"\nwrap_mode${pass} = clamp_to_edge\nfilter_linear${pass} = true`).join("\n")}`);
shadelab("render", "dunes", "--size", "64x64", "-o", "table.png");

const kinds = {
    "single-pass, with maps and look-up tables": ["brick-knot", "-t", "blinn-phong,space=tangent,normalize=cube8,power=table"],
    "a depth pre-pass and culled lights": ["hall", "-t", "phong,cull=both,epsilon=0.2"],
    "adaptive": ["hall", "-t", "blinn-phong,rate=adaptive,cull=both,power=table,far=lambert"],
    "baked, with shadows": [`${scenes}/shadow.json`, "-t", "blinn-phong,bake=occlusion,rate=flat"],
    "gathered": [`${scenes}/lanterns.json`, "-t", "ggx,gather=all,directions=1"],
    "shared in quads": [`${scenes}/lanterns.json`, "-t", "ggx,share=quad,constants=both"],
    "split": ["coarse-sphere", "-t", "blinn-phong,rate=split"],
    "an environment, glass and blending": [`${scenes}/materials.json`, "-t", "ggx,precision=mediump"],
    "an adaptive image shader": ["dunes", "-t", "source,rate=adaptive,precision=mediump"],
    "buffers": ["ripples", "-t", "source,rate=half"],
    "a buffer with mipmaps": ["mipmaps.json"],
    "a .brdf in desktop GLSL": ["four-lights", "-t", "loose.brdf,power=10"],
    "an image shader in desktop GLSL": ["desktop.frag"],
    "a fragment shader on meshes": ["knot", "-t", "normals.frag"],
    "a vertex shader with maps, a shadow and an environment, and its second output":
        ["brick-knot", "--environment", "studio", "-t", "game.frag", "--post", "mix.frag,second=@scene.output1,gain=0.5"],
    "one post-process twice, over glass": [`${scenes}/materials.json`, "-t", "ggx",
        "--post", "mix.frag,second=@scene.normal,gain=0.4,rate=half", "--post", "mix.frag,second=@scene.depth,gain=-0.2"],
    "a pyramid": ["fill.frag"],
    "a cube map that a tab draws": ["cube.json"],
    "a preset with padded textures, feedback and a wrapped count": ["preset.glslp"],
};

/**
 * Exports a page, and puts other passes in place of its own, for plans that no command makes yet.
 * @param {object[]} targets Besides the picture.
 * @param {{target: string, color: string, textures?: {sampler: string, [key: string]: unknown}[]}[]} passes
 *     Each fills its target with `color`, at a depth of 0.25.
 */
function writePageOfPlan(targets, passes) {
    write("frame.frag", "void mainImage(out vec4 color, vec2 at) { color = vec4(iFrame); }");
    shadelab("export", "frame.frag", "--size", "4x4", "--time", "0.05", "-o", "by-hand");
    const page = read("by-hand/index.html");
    const [storeText, settingsText] = ["store", "settings"].map(id => page.split(`id="${id}">`)[1].split("</script>")[0]);
    const store = JSON.parse(storeText);
    const {frame, sources} = store[JSON.parse(settingsText).playable];
    const plan = store[frame];
    plan.targets.push(...targets.map(target => ({...plan.targets[0], ...target})));
    plan.passes = passes.map(({target, color, textures = []}, index) => {
        const name = `pass-${index}`;
        plan.programs.push({name, vertex: plan.programs[0].vertex, fragment: name});
        sources[name] = store.push(`#version 300 es
            precision highp float;
            uniform int iFrame;
            ${textures.map(({sampler}) => `uniform highp sampler2D ${sampler};`).join("")}
            layout(location = 0) out vec4 color;
            void main() { vec2 at = vec2(0.5); gl_FragDepth = 0.25; color = ${color}; }`) - 1;
        return {...plan.passes[0], target, programs: [name], clear: true, depth_test: "less", depth_write: true, carries_state: target !== "picture",
            textures: textures.map(input => ({layer: 0, frames_ago: 0, ...input}))};
    });
    return write("by-hand.html", page.replace(storeText, () => JSON.stringify(store)));
}

test("the player", async t => {
    const browser = await launchBrowser();
    t.after(() => browser.close());
    const firstPixel = (/** @type {string} */ file) => visit(browser, `${file}#still`, async page => {
        assert.match(await page.title(), /^Done/, await textOf(page, "#status"));
        return page.$eval("#picture", canvas =>
            [.../** @type {HTMLCanvasElement} */ (canvas).getContext("2d")?.getImageData(0, 0, 1, 1).data ?? []]);
    });

    await t.test("stores each format", async () => {
        // Red is magnified, to show the format's steps, and green is halved, to show its range.
        const stored = {RGBA8: [50, 128], SRGB8_ALPHA8: [46, 128], RGB10_A2: [47, 128], R8: [50, 0], RGBA16F: [46, 204], RGBA32F: [46, 204], R32F: [46, 0]};
        for (const [format, [red, green]] of Object.entries(stored)) {
            const pixel = await firstPixel(writePageOfPlan([{name: "stored", format}], [
                {target: "stored", color: "vec4(0.0181, 1.6, 0, 1)"},
                {target: "picture", color: "texture(map, at) * vec4(10, 0.5, 0, 1)", textures: [{sampler: "map", target: "stored"}]}]));
            assert.ok(Math.abs(pixel[0] - red) <= 1 && Math.abs(pixel[1] - green) <= 1, `${format} gave ${pixel}`);
        }
    });

    await t.test("samples depth, and a target as it was two frames ago", async () => {
        const file = writePageOfPlan([{name: "kept", depth: true, sampled_depth: true, history: 2}], [
            {target: "kept", color: "vec4(float(iFrame) * 20.0 / 255.0)"},
            {target: "picture", color: "vec4(texture(now, at).r, texture(older, at).r, texture(depth, at).r, 1)", textures: [
                {sampler: "now", target: "kept"}, {sampler: "older", target: "kept", frames_ago: 2},
                {sampler: "depth", target: "kept", layer: "depth", filter: "mipmap"}]}]);
        assert.deepEqual(await firstPixel(file), [60, 20, 64, 255]);
    });

    await t.test("says that it cannot sample the picture", async () => {
        const file = writePageOfPlan([], [{target: "picture", color: "texture(last, at)", textures: [{sampler: "last", target: "picture"}]}]);
        assert.match(await visit(browser, `${file}#still`, page => textOf(page, "#status")), /last reads the picture itself/);
    });
});

test("an export's page", async t => {
    const browser = await launchBrowser();
    t.after(() => browser.close());

    for (const [kind, words] of Object.entries(kinds)) {
        await t.test(`draws the lab's picture: ${kind}`, async () => {
            const moment = [...words, "--size", "160x120", "--time", "0.7"];
            shadelab("render", ...moment, "-o", "lab.png");
            shadelab("export", ...moment, "--glsl", "300es", "-o", "played");
            await visit(browser, "played/index.html#still", async page => {
                assert.match(await page.title(), /^Done/, await textOf(page, "#status"));
                await saveCanvas(page, "#picture", "page.png");
            });
            const {flip_mean, flip_patch} = difference("lab.png", "page.png");
            assert.ok(flip_mean <= 0.02 && flip_patch <= 0.06, `FLIP ${flip_mean}, and ${flip_patch} in a patch`);
        });
    }

    await t.test("plays the exported files themselves", async () => {
        shadelab("export", "spot-room", "-t", "phong,rate=adaptive", "--glsl", "300es", "-o", "files");
        await visit(browser, "files/index.html#", async page => {
            const store = JSON.parse(await textOf(page, "#store"));
            const {frame, sources} = store[JSON.parse(await textOf(page, "#settings")).playable];
            assert.deepEqual(store[frame], JSON.parse(read("files/frame.json")));
            assert.ok(Object.keys(sources).length >= 8);
            for (const [file, place] of Object.entries(sources)) {
                assert.equal(store[place], read(`files/${file}`).replace(/\/\/ Technique: .*\n/, ""));
            }
        });
    });

    await t.test("runs an image shader on in time, whatever the export's dialect", async () => {
        shadelab("export", "ripples", "--size", "32x32", "-o", "moving");
        await visit(browser, "moving/index.html#playing", page =>
            page.waitForFunction(() => parseFloat(document.querySelector("#status")?.textContent?.slice(3) ?? "") > 0.05),
        page => page.setViewport({width: 200, height: 300}));
    });

    await t.test("has the shader's name, fills the window in its own pixels, and follows the mouse and a finger", async () => {
        write("pointer.json", JSON.stringify({info: {name: "Two <b>dots"}, renderpass: [{type: "image", code: `
            void mainImage(out vec4 color, vec2 at) { color = vec4(distance(at, iMouse.xy) < 6.0, distance(at, abs(iMouse.zw)) < 6.0, iMouse.z > 0.0, 1); }`}]}));
        assert.match(shadelab("export", "pointer.json", "--msaa", "4", "-o", "pointer").stderr, /--msaa is no part of an export/);
        await visit(browser, "pointer/index.html#playing", async page => {
            assert.equal(await textOf(page, "#heading"), "Two <b>dots");
            const colorsAt = (/** @type {number[][]} */ ...places) => page.$eval("#picture", async (found, places) => {
                // The second callback comes after the page's own, which has then drawn.
                await new Promise(requestAnimationFrame);
                await new Promise(requestAnimationFrame);
                const {left, bottom} = found.getBoundingClientRect();
                const gl = /** @type {WebGL2RenderingContext} */ (/** @type {HTMLCanvasElement} */ (found).getContext("webgl2"));
                return places.map(([x, y]) => {
                    const pixel = new Uint8Array(4);
                    gl.readPixels(2 * (x - left), 2 * (bottom - y), 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
                    return [..."rgb"].filter((_, index) => pixel[index] > 0).join("");
                });
            }, places);
            await page.mouse.move(40, 130);
            await page.mouse.down();
            await page.mouse.move(90, 160);
            assert.deepEqual(await colorsAt([40, 130], [90, 160]), ["gb", "rb"]);
            await page.mouse.up();
            await page.mouse.move(120, 140);
            assert.deepEqual(await colorsAt([40, 130], [90, 160], [120, 140]), ["g", "r", ""]);
            await page.touchscreen.touchStart(150, 170);
            await page.touchscreen.touchMove(60, 125);
            assert.deepEqual(await colorsAt([150, 170], [60, 125]), ["gb", "rb"]);

            await page.setViewport({width: 260, height: 320, deviceScaleFactor: 2, hasTouch: true});
            await page.waitForFunction(() => document.querySelector("canvas")?.width === 2 * (260 - 24));
            assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight));
        }, page => page.setViewport({width: 200, height: 320, deviceScaleFactor: 2, hasTouch: true}));
    });

    await t.test("draws a scene at the window's size, by the rules of frame.json", async () => {
        const words = ["spot-room", "-t", "phong,rate=adaptive"];
        shadelab("export", ...words, "--size", "40x30", "-o", "grown");
        await visit(browser, "grown/index.html#playing", page => saveCanvas(page, "#picture", "page.png"),
            page => page.setViewport({width: 24 + 148, height: 600}));
        shadelab("render", ...words, "--size", "148x111", "-o", "lab.png");
        const {flip_mean, flip_patch} = difference("lab.png", "page.png");
        assert.ok(flip_mean <= 0.02 && flip_patch <= 0.06, `FLIP ${flip_mean}, and ${flip_patch} in a patch`);
    });

    await t.test("does without the filtering of 32-bit floats", async () => {
        for (const words of [kinds.buffers, ["spot-room", "-t", "phong,rate=adaptive"]]) {
            const moment = [...words, "--size", "160x120", "--time", "0.3"];
            shadelab("render", ...moment, "-o", "lab.png");
            shadelab("export", ...moment, "-o", "unfiltered");
            await visit(browser, "unfiltered/index.html#still", async page => {
                assert.match(await page.title(), /^Done/, await textOf(page, "#status"));
                await saveCanvas(page, "#picture", "page.png");
            }, page => page.evaluateOnNewDocument(() => {
                const {getExtension} = WebGL2RenderingContext.prototype;
                Object.assign(WebGL2RenderingContext.prototype, {
                    getExtension(/** @type {string} */ name) {
                        return name === "OES_texture_float_linear" ? null : getExtension.call(this, name);
                    },
                });
            }));
            const {flip_mean, flip_patch} = difference("lab.png", "page.png");
            assert.ok(flip_mean <= 0.02 && flip_patch <= 0.06, `FLIP ${flip_mean}, and ${flip_patch} in a patch`);
        }
    });
});

test("export keeps an index.html that is the user's own", () => {
    write("index.html", "Mine");
    assert.match(shadelab("export", "-t", "phong", "-o", ".").stderr, /index.html is your own/);
    assert.equal(read("index.html"), "Mine");
    assert.match(read("shadelab.html"), /class Player/);
});
