// shader.js inside three.js, and in a context whose every setting is in its way, against the lab's own pictures.
/** @import {Page} from "puppeteer-core" */
import assert from "node:assert/strict";
import {spawnSync} from "node:child_process";
import {readFileSync} from "node:fs";
import {test} from "node:test";
import {difference, launchBrowser, read, root, scratch, serveScratch, shadelab, tryShadelab, write} from "./support.js";

write("tint.glsl", "uniform vec3 tint = vec3(1.0);\n");
write("inputs.frag", `#include "tint.glsl"
#define STRIPES 2.0
uniform vec2 u_resolution, u_mouse;
uniform float u_time, gain = 1.0;
uniform sampler2D u_tex0;
uniform samplerCube sky;
uniform sampler3D fog;
void main() {
    vec2 uv = gl_FragCoord.xy / u_resolution;
    vec3 ray = vec3(2.0 * uv - 1.0, 1.0);
    vec3 color = textureLod(u_tex0, uv, 0.0).rgb + textureLod(sky, ray, 0.0).rgb + textureLod(fog, ray / 8.0, 0.0).rgb;
    float spot = smoothstep(8.0, 12.0, distance(gl_FragCoord.xy, u_mouse));
    gl_FragColor = vec4(gain * tint * spot * color / 3.0 + 0.1 * sin(STRIPES * uv.x + 9.0 * u_time), 1.0);
}`);
write("inputs.json", JSON.stringify({nodes: [{shader: {file: "inputs.frag", uniforms: {gain: 0.8}, channels: {0: "photo.png"}}}]}));
shadelab("render", "knot", "--size", "48x32", "-o", "photo.png");
write("smooth.frag", `void mainImage(out vec4 color, vec2 at) {
    vec2 uv = at / iResolution.xy;
    if (uv.x > 0.9) discard;
    color = vec4(uv, step(0.3, length(uv - 0.5)) * 0.6 + fwidth(uv.x), 1.0);
}`);
write("still.frag", `void mainImage(out vec4 color, vec2 at) {
    float land = 0.5;
    for (float k = 1.0; k < 24.0; k++) land += sin(k * at.x / iResolution.y + cos(k * at.y / iResolution.y)) / (4.0 * k);
    color = vec4(land, land * 15.0 * iTime, 0.5, 1.0);
}`);
const readsA = (/** @type {string} */ filter) => [{id: 257, channel: 0, ctype: "buffer", sampler: {filter, wrap: "clamp"}}];
for (const [name, look] of [["fetched", "texelFetch(iChannel0, ivec2(at), 0)"], ["filtered", "texture(iChannel0, (at + 0.25) / iResolution.xy)"]]) {
    write(`${name}.json`, JSON.stringify({renderpass: [
        {name: "Buffer A", type: "buffer", outputs: [{id: 257, channel: 0}], inputs: readsA("linear"),
            code: `void mainImage(out vec4 color, vec2 at) { color = iFrame == 0 ? vec4(at / iResolution.xy, 0, 1) : ${look} + vec4(0, 0, 9.0 * iTimeDelta, 0); }`},
        {name: "Image", type: "image", inputs: readsA("linear"), code: `void mainImage(out vec4 color, vec2 at) { color = ${look}; }`},
    ]}));
}

/** What to export, and the frames to draw up to the time 0.05. */
const kinds = {
    "inputs": {words: ["inputs.json", "-t", "source,define.STRIPES=9.0,tint=1:0.5:1"], times: [0.05]},
    "adaptive": {words: ["aurora", "-t", "source,rate=adaptive,step=8"], times: [0.05]},
    "by-cells": {words: ["aurora", "-t", "source,rate=adaptive,refine-by=cells"], times: [0.05]},
    "in-quads": {words: ["smooth.frag", "-t", "source,rate=adaptive"], times: [0.05]},
    "quarter": {words: ["smooth.frag", "-t", "source,rate=quarter"], times: [0.05]},
    "discarding": {words: ["smooth.frag"], times: [0.05]},
    "staged": {words: ["still.frag", "-t", "source,stage=auto"], times: [0, 0.05]},
    "fetched": {words: ["fetched.json"], times: [0, 1 / 60, 2 / 60, 2 / 60, 0.05]},
    "filtered": {words: ["filtered.json", "-t", "source,rate=half"], times: [0.5, 0, 1 / 60, 2 / 60, 0.05]},
};
for (const [kind, {words}] of Object.entries(kinds)) {
    shadelab("export", ...words, "--host", "webgl", "-o", kind);
}

/**
 * @param {string} url A PNG's.
 * @param {string[]} words Which the lab renders at the time 0.05.
 */
function assertLabDraws(url, words) {
    shadelab("render", ...words, "--time", "0.05", "-o", "lab.png");
    const {flip_mean, flip_patch} = difference("lab.png", write("module.png", Buffer.from(url.split(",")[1], "base64")));
    assert.ok(flip_mean <= 0.02 && flip_patch <= 0.04, `${words.join(" ")}: FLIP ${flip_mean}, and ${flip_patch} in a patch`);
}

/**
 * Calls a function of engine.js in the page.
 * @param {Page} page
 * @param {keyof import("./engine.js")} name
 * @param {...unknown} values
 * @returns {Promise<any>}
 */
function call(page, name, ...values) {
    return page.evaluate(async (url, name, values) => (await import(url))[name](...values), "/engine.js", name, values);
}

test("shader.js", async t => {
    const [browser, server] = await Promise.all([launchBrowser(), serveScratch()]);
    t.after(() => Promise.all([browser.close(), server.close()]));
    write("engine.js", readFileSync(`${root}/tests/web/engine.js`));
    write("empty.html", "<link rel=icon href=data:,>");
    const page = await browser.newPage();
    /** @type {string[]} */
    const complaints = [];
    page.on("console", message => /INVALID|error/i.test(message.text()) && complaints.push(message.text()));
    page.on("pageerror", error => complaints.push(String(error)));
    await page.goto(`${server.url}/empty.html`);

    for (const [kind, {words, times}] of Object.entries(kinds)) {
        await t.test(`draws the lab's picture in three.js: ${kind}`, async () => {
            const {backgrounds, texture} = await call(page, "drawInThree", kind, times, [[96, 64], [45, 75]]);
            assertLabDraws(backgrounds[0], [...words, "--size", "96x64"]);
            assertLabDraws(backgrounds[1], [...words, "--size", "45x75"]);
            assertLabDraws(texture, [...words, "--size", "45x75"]);
        });
        await t.test(`neither minds nor changes the state: ${kind}`, async () => {
            for (const corner of [[0, 0], [7, 3]]) {
                const {picture, changed, spilled, leaked} = await call(page, "drawInDisorder", kind, times, [...corner, 45, 75]);
                assert.deepEqual({changed, spilled, leaked}, {changed: [], spilled: 0, leaked: 0});
                assertLabDraws(picture, [...words, "--size", "45x75"]);
            }
        });
    }

    await t.test("takes the mouse and uniforms, for one draw", async () => {
        const {pictures} = await call(page, "drawPlainly", "inputs", [{time: 0.05, mouse: [20, 40], uniforms: {gain: 2, tint: [0, 1, 1]}}, {time: 0.05}]);
        assertLabDraws(pictures[0], ["inputs.json", "-t", "source,define.STRIPES=9.0,tint=0:1:1,gain=2", "--mouse", "20,40", "--size", "64x64"]);
        assertLabDraws(pictures[1], [...kinds.inputs.words, "--size", "64x64"]);
        await assert.rejects(call(page, "drawPlainly", "inputs", [{uniforms: {gian: 2}}]), /no uniform gian to set; it has tint, gain/);
        await assert.rejects(call(page, "drawPlainly", "inputs", [{uniforms: {tint: [1, 2]}}]), /tint takes 1 or 3/);
        await assert.rejects(call(page, "drawPlainly", "inputs", [{time: "soon"}]), /time takes 1 finite/);
    });

    await t.test("keeps alpha on request, and values above 1 in a target of floats", async () => {
        write("bright.frag", "void main() { gl_FragColor = vec4(4.0, 0.5, 0.0, 0.25); }");
        shadelab("export", "bright.frag", "-t", "source,keep-alpha=on", "--host", "webgl", "-o", "bright");
        assert.deepEqual(await call(page, "drawInFloats", "bright"), [[4, 0.5, 0, 0.25], [4, 0.5, 0, 0.25]]);
    });

    await t.test("does without the filtering of 32-bit floats", async () => {
        for (const [kind, halved] of /** @type {const} */ ([["fetched", []], ["filtered", ["buffer-a"]]])) {
            const {pictures, halfFloatBuffers} = await call(page, "drawPlainly", kind, [{}, {}, {}, {}], "OES_texture_float_linear");
            assertLabDraws(pictures[3], [...kinds[kind].words, "--size", "64x64"]);
            assert.deepEqual(halfFloatBuffers, halved);
        }
    });

    await t.test("comes with an example that runs", async () => {
        await page.setViewport({width: 120, height: 80});
        await page.goto(`${server.url}/quarter/example.html`);
        await page.waitForSelector("canvas");
        const [left, right] = await call(page, "nextFramesPixels", [[2, 40], [100, 40]]);
        assert.ok(left[0] < 15 && Math.abs(right[0] - 213) < 8 && Math.abs(right[1] - 128) < 8, `${left} and ${right}`);
    });
    assert.deepEqual(complaints, []);
});

test("the lab draws from shader.js what it was written from, as a scene and as a technique", () => {
    for (const [kind, {words}] of Object.entries(kinds)) {
        const render = (/** @type {string} */ file, /** @type {string[]} */ ...scene) =>
            shadelab("render", ...scene, "--size", "50x30", "--time", "0.05", "-o", file);
        render("first.png", ...words);
        for (const scene of [[`${kind}/shader.js`], ["dunes", "-t", `${kind}/shader.js`]]) {
            render("again.png", ...scene);
            assert.equal(difference("first.png", "again.png").max_error, 0, scene.join(" "));
        }
    }
    shadelab("render", "dunes", "-t", "adaptive/shader.js,rate=pixel", "--size", "50x30", "-o", "first.png");
    shadelab("render", "aurora", "--size", "50x30", "-o", "again.png");
    assert.equal(difference("first.png", "again.png").max_error, 0);
    assert.ok(!read("inputs/shader.js").includes(scratch));
});

test("tune names the module as its winner", () => {
    const {best} = JSON.parse(shadelab("tune", "smooth.frag", "--size", "32x32", "--max-flip", "0.03", "--budget", "1",
        "--host", "webgl", "--export", "tuned", "--json").stdout);
    assert.equal(best.technique, "tuned/shader.js");
    shadelab("render", "smooth.frag", "--size", "32x32", "-o", "first.png");
    shadelab("render", "smooth.frag", "-t", best.technique, "--size", "32x32", "-o", "again.png");
    assert.ok(difference("first.png", "again.png").flip_mean <= 0.03);
});

test("what cannot be a module is refused with the reason", () => {
    const refusals = /** @type {[string[], RegExp][]} */ ([
        [["export", "knot", "-t", "phong", "--host", "webgl", "-o", "lit"], /only image shaders/],
        [["render", write("other.js", "alert(1);"), "-o", "no.png"], /as --host webgl wrote it/],
        [["render", write("cut.js", read("inputs/shader.js").replace('"passes"', '"gone"')), "-o", "no.png"], /"passes" is missing/],
    ]);
    for (const [words, reason] of refusals) {
        const {status, stderr} = tryShadelab(...words);
        assert.equal(status, 2);
        assert.match(stderr, reason);
    }
});

test("shader.d.ts has the shader's own uniforms", () => {
    write("use.ts", `import {createShader} from "./inputs/shader.js";
        createShader(new OffscreenCanvas(1, 1).getContext("webgl2")!).then(shader => {
            shader.draw({time: 1, mouse: [1, 2], uniforms: {gain: 2, tint: new Float32Array(3)}});
            // @ts-expect-error
            shader.draw({uniforms: {gian: 2}});
            shader.dispose();
        });`);
    const {status, stdout} = spawnSync(`${root}/node_modules/.bin/tsc`,
        ["--noEmit", "--strict", "--skipDefaultLibCheck", "--lib", "es2022,dom", "use.ts"], {cwd: scratch, encoding: "utf8"});
    assert.equal(status, 0, stdout);
});
