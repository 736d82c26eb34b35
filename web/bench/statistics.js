// The estimates of lib/measure/timing/statistics.cpp, which explains them. Both are tested on
// tests/measure/statistics-vectors.json.

/** @typedef {{value: number, low: number, high: number}} Estimate A positive quantity with its 95% interval. */

const trimmedShare = 0.2;
const layoutBias = 0.005;

/** @param {number} freedom */
function studentFactor(freedom) {
    const factors = [31.821, 6.965, 4.541, 3.747, 3.365, 3.143, 2.998, 2.896, 2.821, 2.764];
    return factors[freedom - 1] ?? 2.3263 + 3.729 / freedom + 6.4 / freedom ** 2;
}

/** @param {number[]} values */
export function mean(values) {
    return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** @param {number[]} values */
function ascending(values) {
    return [...values].sort((a, b) => a - b);
}

/**
 * @param {number[]} values
 * @param {number} batches
 * @param {number} freedom
 */
function batchMargin(values, batches, freedom) {
    const whole = mean(values);
    let squares = 0;
    for (let batch = 0; batch < batches; ++batch) {
        const [begin, end] = [batch, batch + 1].map(edge => Math.floor(values.length * edge / batches));
        squares += (end - begin) * (mean(values.slice(begin, end)) - whole) ** 2;
    }
    return studentFactor(freedom) * Math.sqrt(squares / ((batches - 1) * values.length));
}

/** @param {number[]} values */
function trimmedMean(values) {
    const batches = 8;
    const count = values.length;
    const cut = Math.floor(trimmedShare * count);
    const kept = ascending(values).slice(cut, count - cut);
    const clamped = values.map(value => Math.min(Math.max(value, kept[0]), kept[kept.length - 1]));
    const margin = Math.max(batchMargin(clamped, count, kept.length - 1),
        count >= 2 * batches ? batchMargin(clamped, batches, batches - 1) : 0);
    return {value: mean(kept), margin: margin * count / kept.length};
}

/**
 * @param {number} value
 * @param {number} logMargin
 * @returns {Estimate}
 */
function estimateAround(value, logMargin) {
    return {value, low: value * Math.exp(-logMargin), high: value * Math.exp(logMargin)};
}

/**
 * @param {number[]} samples
 * @param {number} share
 */
export function quantile(samples, share) {
    const sorted = ascending(samples);
    const position = share * (sorted.length - 1);
    const below = Math.floor(position);
    return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** @param {number[]} times In the order that they were taken. */
export function medianTime(times) {
    const centre = trimmedMean(times.map(Math.log));
    const middle = quantile(times, 0.5);
    return estimateAround(middle, centre.margin + Math.abs(centre.value - Math.log(middle)));
}

/**
 * @param {number[]} reference
 * @param {number[]} other
 */
export function pairedSpeedup(reference, other) {
    const centre = trimmedMean(reference.map((time, round) => Math.log(time / other[round])));
    return estimateAround(Math.exp(centre.value), centre.margin + layoutBias);
}

/** @param {Estimate} speedup */
export function verdictOf({low, high}) {
    return low > 1 ? "faster" : high < 1 ? "slower" : "same";
}
