/** @import {Pixels} from "./flip.js" */

const patchSide = 32;

/**
 * The largest mean over any square of that side. The sums of columns move down, and their sum moves across.
 * @param {Float32Array} flip
 * @param {number} width
 */
function worstPatch(flip, width) {
    const height = flip.length / width;
    const [across, down] = [Math.min(patchSide, width), Math.min(patchSide, height)];
    const columns = new Float64Array(width);
    let worst = 0;
    for (let y = 0; y < height; ++y) {
        for (let x = 0, sum = 0; x < width; ++x) {
            columns[x] += flip[y * width + x] - (y >= down ? flip[(y - down) * width + x] : 0);
            sum += columns[x] - (x >= across ? columns[x - across] : 0);
            worst = Math.max(worst, sum);
        }
    }
    return worst / (across * down);
}

/**
 * A picture's error, under the keys of bench's JSON.
 * @param {Pixels} reference
 * @param {Pixels} test
 * @param {Float32Array} flip
 */
export function imageError(reference, test, flip) {
    let [sum, coveredSum, covered, squares, largest] = [0, 0, 0, 0, 0];
    flip.forEach((value, pixel) => {
        sum += value;
        if (reference.data[4 * pixel + 3] || test.data[4 * pixel + 3]) {
            coveredSum += value;
            ++covered;
        }
        for (let at = 4 * pixel; at < 4 * pixel + 3; ++at) {
            const difference = Math.abs(reference.data[at] - test.data[at]);
            squares += difference ** 2;
            largest = Math.max(largest, difference);
        }
    });
    return {
        flip_mean: sum / flip.length,
        flip_covered: covered && coveredSum / covered,
        flip_patch: worstPatch(flip, test.width),
        psnr: squares ? 10 * Math.log10(255 ** 2 * 3 * flip.length / squares) : null,
        max_error: largest,
    };
}

/** @typedef {ReturnType<typeof imageError>} ImageError */

/** @type {ImageError} For pictures that are not compared. */
export const noError = {flip_mean: 0, flip_covered: 0, flip_patch: 0, psnr: null, max_error: 0};

/**
 * Black for no error, through purple and orange, to pale yellow for 1.
 * @param {Float32Array} flip
 * @param {number} width
 */
export function flipPicture(flip, width) {
    const ramp = [[0, 0, 4], [81, 18, 124], [183, 55, 121], [252, 137, 97], [252, 253, 191]];
    const picture = new ImageData(width, flip.length / width);
    flip.forEach((value, pixel) => {
        const position = Math.min(value, 0.999) * (ramp.length - 1);
        const [from, to] = [ramp[Math.floor(position)], ramp[Math.floor(position) + 1]];
        for (let channel = 0; channel < 3; ++channel) {
            picture.data[4 * pixel + channel] = from[channel] + (to[channel] - from[channel]) * (position % 1);
        }
    });
    return picture;
}
