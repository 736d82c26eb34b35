// LDR-FLIP (Andersson et al. 2020) at the lab's 67 pixels a degree. Every filter is a product of one across
// and one down, or a sum of two such.

const pixelsPerDegree = 67.0206;
const filterRadius = 10;
/** From linear sRGB to XYZ over the white point, and back. */
const xyzFromRgb = [0.433953, 0.376219, 0.189828, 0.212673, 0.715152, 0.072175, 0.017758, 0.109477, 0.872765];
const rgbFromXyz = [3.079955, -1.537139, -0.542816, -0.921259, 1.876011, 0.045248, 0.052887, -0.204026, 1.151139];

/** @typedef {{data: Uint8ClampedArray, width: number, height: number}} Pixels */
/** @typedef {{lab: Float32Array, edges: Float32Array, points: Float32Array}} Appearance */

/**
 * Weights that add up to 1 where they are positive, and to -1 where they are negative.
 * @param {(offset: number) => number} shape
 */
function kernelOf(shape) {
    const weights = Array.from({length: 2 * filterRadius + 1}, (_, index) => shape(index - filterRadius));
    const total = (/** @type {number} */ sign) => weights.reduce((sum, weight) => sum + Math.max(sign * weight, 0), 0);
    return Float32Array.from(weights, weight => weight && weight / total(Math.sign(weight)));
}

/** @param {number} spread The paper's b, in square degrees. */
function sensitivity(spread) {
    return (/** @type {number} */ offset) => Math.exp(-((Math.PI * offset / pixelsPerDegree) ** 2) / spread);
}

/**
 * Filters each row, and makes it a column. Twice over gives the picture its own shape again.
 * @param {Float32Array} values
 * @param {number} width
 * @param {Float32Array} kernel
 */
function filterAndTranspose(values, width, kernel) {
    const height = values.length / width;
    const result = new Float32Array(values.length);
    const row = new Float32Array(width + 2 * filterRadius);
    for (let y = 0; y < height; ++y) {
        row.fill(values[y * width], 0, filterRadius).fill(values[(y + 1) * width - 1], filterRadius + width);
        row.set(values.subarray(y * width, (y + 1) * width), filterRadius);
        for (let x = 0; x < width; ++x) {
            let sum = 0;
            for (let tap = 0; tap < kernel.length; ++tap) {
                sum += kernel[tap] * row[x + tap];
            }
            result[x * height + y] = sum;
        }
    }
    return result;
}

/**
 * @param {number[]} matrix Row by row.
 * @param {number[]} color
 */
function transformed(matrix, [a, b, c]) {
    return [0, 3, 6].map(row => matrix[row] * a + matrix[row + 1] * b + matrix[row + 2] * c);
}

/**
 * L*a*b* with Hunt's fading of dark colours.
 * @param {number[]} rgb Linear.
 */
function huntLab(rgb) {
    const [x, y, z] = transformed(xyzFromRgb, rgb).map(t => t > 216 / 24389 ? Math.cbrt(t) : (24389 / 27 * t + 16) / 116);
    const lightness = 116 * y - 16;
    return [lightness, 5 * lightness * (x - y), 2 * lightness * (y - z)];
}

/**
 * @param {ArrayLike<number>} p
 * @param {ArrayLike<number>} q
 */
function colorDistance(p, q, at = 0) {
    return (Math.abs(p[at] - q[at]) + Math.sqrt((p[at + 1] - q[at + 1]) ** 2 + (p[at + 2] - q[at + 2]) ** 2)) ** 0.7;
}

/**
 * @param {Pixels} image
 * @returns {Appearance}
 */
export function appearanceOf({data, width, height}) {
    const linear = Array.from({length: 256}, (_, level) =>
        level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4);
    const [luminance, redGreen, yellowBlue] = [0, 1, 2].map(() => new Float32Array(width * height));
    for (let at = 0; at < luminance.length; ++at) {
        const [x, y, z] = transformed(xyzFromRgb, [linear[data[4 * at]], linear[data[4 * at + 1]], linear[data[4 * at + 2]]]);
        luminance[at] = y;
        redGreen[at] = x - y;
        yellowBlue[at] = y - z;
    }
    /** @type {(values: Float32Array, across: (x: number) => number, down?: (y: number) => number) => Float32Array} */
    const filtered = (values, across, down = across) =>
        filterAndTranspose(filterAndTranspose(values, width, kernelOf(across)), height, kernelOf(down));

    const grey = filtered(luminance, sensitivity(0.0047));
    const red = filtered(redGreen, sensitivity(0.0053));
    const [wide, narrow] = [[34.1, 0.04], [13.5, 0.025]].map(([gain, spread]) => ({
        values: filtered(yellowBlue, sensitivity(spread)),
        weight: gain / Math.sqrt(spread) / kernelOf(sensitivity(spread))[filterRadius] ** 2,
    }));
    const lab = new Float32Array(3 * grey.length);
    grey.forEach((y, at) => {
        const yellow = (wide.weight * wide.values[at] + narrow.weight * narrow.values[at]) / (wide.weight + narrow.weight);
        const rgb = transformed(rgbFromXyz, [y + red[at], y, y - yellow]);
        lab.set(huntLab(rgb.map(level => Math.min(Math.max(level, 0), 1))), 3 * at);
    });

    const sigma = 0.041 * pixelsPerDegree;
    const gaussian = (/** @type {number} */ x) => Math.abs(x) > Math.ceil(3 * sigma) ? 0 : Math.exp(-((x / sigma) ** 2) / 2);
    const feature = (/** @type {(x: number) => number} */ detector) => {
        const down = filtered(luminance, gaussian, detector);
        return filtered(luminance, detector, gaussian).map((across, at) => Math.sqrt(across ** 2 + down[at] ** 2));
    };
    return {lab, edges: feature(x => -x * gaussian(x)), points: feature(x => ((x / sigma) ** 2 - 1) * gaussian(x))};
}

/**
 * The error of each pixel, from 0 to 1.
 * @param {Appearance} reference
 * @param {Appearance} test
 */
export function flipMap(reference, test) {
    const greatest = colorDistance(huntLab([0, 1, 0]), huntLab([0, 0, 1]));
    return reference.edges.map((edge, at) => {
        const share = colorDistance(reference.lab, test.lab, 3 * at) / greatest;
        const color = share < 0.4 ? 0.95 * share / 0.4 : 0.95 + 0.05 * (share - 0.4) / 0.6;
        const change = Math.max(Math.abs(edge - test.edges[at]), Math.abs(reference.points[at] - test.points[at]));
        return color ** (1 - Math.sqrt(change / Math.SQRT2));
    });
}
