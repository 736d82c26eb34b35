/** @import {Moment} from "./format.js" */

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
