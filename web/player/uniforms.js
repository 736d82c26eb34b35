/** @import {Moment, Playable} from "./format.js" */

export const framesPerSecond = 60;

/** @param {number} seconds */
export function frameNumberAt(seconds) {
    return Math.max(Math.round(seconds * framesPerSecond), 0);
}

/**
 * The uniforms of each draw at a moment. An image shader counts as one draw.
 * @param {Moment} moment
 * @param {Moment} first
 */
export function uniformsByDraw(moment, first) {
    return moment.draw_uniforms.map((own, draw) =>
        new Map([first.uniforms, first.draw_uniforms[draw], moment.uniforms, own].flatMap(Object.entries)));
}

/**
 * The uniforms that count seconds or frames, such as iTime.
 * @param {Playable["clock"]} clock
 * @param {Map<string, number[]>} uniforms As they are at time 0.
 * @param {number} seconds
 */
export function clockUniforms(clock, uniforms, seconds) {
    /** @type {Map<string, number[]>} */
    const running = new Map();
    for (const {uniform, component, counts} of clock) {
        const values = running.get(uniform) ?? [...uniforms.get(uniform) ?? []];
        values[component] += counts === "seconds" ? seconds : frameNumberAt(seconds);
        running.set(uniform, values);
    }
    return running;
}

/**
 * The product of two 4x4 matrices, each column by column.
 * @param {number[]} left
 * @param {number[]} right
 */
export function matrixProduct(left, right) {
    return right.map((_, index) => {
        const row = index % 4;
        const column = index - row;
        return left[row] * right[column] + left[row + 4] * right[column + 1] +
            left[row + 8] * right[column + 2] + left[row + 12] * right[column + 3];
    });
}
