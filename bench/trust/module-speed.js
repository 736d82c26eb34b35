// How much faster a shader.js is in Chromium than the shader that it was made from, which is exported as one too.
// Single frames of the two are timed in turn, through the first two seconds as `bench` does.
// On llvmpipe, after scripts/test:
//
//     SHADELAB_ANGLE=gl xvfb-run -a node bench/trust/module-speed.js ORIGINAL FOLDER [SECONDS] [WxH]
import {readFileSync} from "node:fs";
import path from "node:path";
import {launchBrowser, serveScratch, shadelab, write} from "../../tests/web/support.js";

const [original, folder, budget = "10", size = "1280x720"] = process.argv.slice(2);
shadelab("export", path.extname(original) ? path.resolve(original) : original, "--host", "webgl", "-o", ".");
write("tuned.js", readFileSync(path.join(folder, "shader.js")));
write("empty.html", "");

/**
 * @param {number[]} size
 * @param {number} budgetMs
 */
async function timeInTurn([width, height], budgetMs) {
    const gl = /** @type {WebGL2RenderingContext} */ (
        Object.assign(document.createElement("canvas"), {width, height}).getContext("webgl2", {antialias: false}));
    const shaders = await Promise.all(["/shader.js", "/tuned.js"].map(async url => (await import(url)).createShader(gl)));
    const frameMs = (/** @type {number} */ index, /** @type {number} */ time) => {
        const start = performance.now();
        shaders[index].draw({time});
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        return performance.now() - start;
    };
    [0, 1].forEach(index => frameMs(index, 0));
    const rounds = [];
    for (const start = performance.now(); rounds.length < 3 || performance.now() - start < budgetMs;) {
        /** @type {number[]} */
        const round = [];
        const time = 2 * (performance.now() - start) / budgetMs;
        for (const index of rounds.length % 2 ? [1, 0] : [0, 1]) {
            round[index] = frameMs(index, time);
        }
        rounds.push(round);
    }
    const device = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    return {rounds, device, error: gl.getError()};
}

const [browser, server] = await Promise.all([launchBrowser(), serveScratch()]);
try {
    const page = await browser.newPage();
    await page.goto(`${server.url}/empty.html`);
    const {rounds, device, error} = await page.evaluate(timeInTurn, size.split("x").map(Number), 1000 * Number(budget));
    if (error) {
        throw new Error(`WebGL gave the error ${error}`);
    }
    const median = (/** @type {(round: number[]) => number} */ valueOf) =>
        Number(rounds.map(valueOf).sort((a, b) => a - b)[rounds.length >> 1].toFixed(2));
    console.log(JSON.stringify({speedup: median(([before, after]) => before / after), original_ms: median(round => round[0]),
        tuned_ms: median(round => round[1]), rounds: rounds.length, device}));
} finally {
    server.close();
    await browser.close();
}
