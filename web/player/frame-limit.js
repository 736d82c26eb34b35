// A frame that takes seconds resets a GPU, and Chrome blocks a site's WebGL for two minutes after the second reset.
// So a few pixels are tried first, as in lib/gl/time_limit.cpp.
/** @import {Size} from "./format.js" */
import {pause} from "../dom.js";

/** @param {WebGL2RenderingContext} gl */
export function deviceNameOf(gl) {
    const debug = gl.getExtension("WEBGL_debug_renderer_info");
    return String(gl.getParameter(debug ? debug.UNMASKED_RENDERER_WEBGL : gl.RENDERER));
}

/**
 * @param {Size} size
 * @param {number} share Of each side.
 */
export function scaledSize({width, height}, share) {
    return {width: Math.max(Math.round(share * width), 1), height: Math.max(Math.round(share * height), 1)};
}

/**
 * Draws ever more pixels, for as long as that is safe.
 * @param {WebGL2RenderingContext} gl
 * @param {(share: number) => Promise<void> | void} drawAndWait Draws this share of each side.
 * @returns {Promise<{seconds: number, share: number} | null>} Null if a whole frame is safe. Otherwise about how long
 *     one would take, and the share of each side that is safe.
 */
export async function findSlowFrame(gl, drawAndWait) {
    // Nothing resets a software renderer.
    const limitMs = /SwiftShader|llvmpipe|Software/.test(deviceNameOf(gl)) ? 30_000 : 1500;
    const clearMs = 100;
    const smallest = 1 / 32;
    await drawAndWait(smallest / 2);  // It also compiles.
    for (let share = smallest, earlierMs = 0; share < 1; share *= 2) {
        await pause();
        const start = performance.now();
        await drawAndWait(share);
        const ms = performance.now() - start;
        // The difference leaves out what a frame of any size costs.
        const wholeMs = (ms - earlierMs) / (0.75 * share ** 2);
        if (ms > clearMs && share > smallest && wholeMs > limitMs) {
            return {seconds: wholeMs / 1000, share: Math.sqrt(limitMs / 3 / wholeMs)};
        }
        earlierMs = ms;
    }
    return null;
}
