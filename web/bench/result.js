// The document that bench --json writes, and bench --merge reads.
/** @import {Device} from "./device.js" */
/** @import {ImageError} from "./errors.js" */
/** @import {PairedRun} from "./paired.js" */
import {mean, medianTime, pairedSpeedup, quantile, verdictOf} from "./statistics.js";

/**
 * @typedef {{technique: string, playable: number, next_step: string}} Entry
 * @typedef {{technique: string, reason: string}} LeftOut
 *
 * @typedef {object} Settings What lib/export/web/bench_page.cpp puts in the page.
 * @property {{scene: string, width: number, height: number, msaa: number}} conditions
 * @property {number} budget_seconds
 * @property {number} precision
 * @property {Entry[]} entries
 * @property {Entry[]} mediump_entries
 * @property {Entry} floor
 * @property {LeftOut[]} left_out
 * @property {string} reference The technique that was given first.
 * @property {{max_flip: number, max_flip_patch: number}} [error_budget] On a page of tune's.
 * @property {import("./calibration.js").Recipe} [calibration] On a page of calibrate's.
 */

const cpuBoundShare = 0.85;

/**
 * @param {PairedRun} run
 * @param {number} index
 */
function frameTimes(run, index) {
    return run.series[index].map(sample => sample.frameMs);
}

/**
 * @param {PairedRun} run
 * @param {number} index
 * @param {string} technique
 */
function timingOf(run, index, technique) {
    const times = frameTimes(run, index);
    const median = medianTime(times);
    const speedup = index === 0 ? {value: 1, low: 1, high: 1} : pairedSpeedup(frameTimes(run, 0), times);
    // Submitting often takes less than a tick, and only a mean sees through that.
    const cpuMs = mean(run.series[index].map(sample => sample.submitMs));
    return {
        technique,
        frames: run.rounds * run.repeats[index],
        median_ms: median.value,
        median_spread: median.high / median.value,
        p95_ms: quantile(times, 0.95),
        fps: 1000 / median.value,
        cpu_ms: cpuMs,
        gpu_ms: null,
        bound: cpuMs > cpuBoundShare * mean(times) ? "cpu" : "gpu",
        speedup: speedup.value,
        speedup_ci: [speedup.low, speedup.high],
        verdict: index === 0 ? "reference" : verdictOf(speedup),
    };
}

/**
 * @param {Settings} settings
 * @param {Device} device
 * @param {PairedRun} run
 * @param {{technique: string, error: ImageError}[]} timed In the order of the run, without the floor.
 * @param {LeftOut[]} leftOut
 */
export function resultDocument(settings, device, run, timed, leftOut) {
    const results = timed.map(({technique, error}, index) => {
        const overFloor = pairedSpeedup(frameTimes(run, index), frameTimes(run, timed.length));
        return {
            ...timingOf(run, index, technique), ...error,
            over_floor: overFloor.value, over_floor_ci: [overFloor.low, overFloor.high],
        };
    });
    const budget = settings.error_budget;
    const best = results
        .filter(one => one.verdict === "faster" && results[0].bound !== "cpu")
        .filter(one => !budget || (one.flip_covered <= budget.max_flip && one.flip_patch <= budget.max_flip_patch))
        .reduce((fastest, one) => one.speedup > fastest.speedup ? one : fastest, results[0]);
    const larger = [settings.conditions.width, settings.conditions.height].map(side => 2 * side);
    return {
        version: 1,
        ...settings.conditions,
        msaa: device.samples,
        renderer: "webgl",
        device: device.name,
        driver: device.driver,
        browser: navigator.userAgent,
        half_floats: device.hasHalfFloats,
        threads: 0,
        clock: "performance.now()",
        clock_reason: `it steps by ${Number(run.tickMs.toPrecision(2))} ms, so each sample is a burst of frames`,
        repeats_scale: run.repeatsScale,
        clock_checks: [],
        rounds: run.rounds,
        timed_seconds: run.seconds,
        settled: run.settled,
        interrupted: run.interrupted,
        dropped_rounds: run.droppedRounds,
        lost_contexts: device.lostContexts,
        slowdown: run.slowdown,
        results,
        floor: timingOf(run, timed.length, settings.floor.technique),
        suggested_size: results[0].bound === "cpu" && Math.max(...larger) <= device.maxSide ? larger.join("x") : null,
        left_out: leftOut,
        ...budget,
        best,
    };
}

/** @typedef {ReturnType<typeof resultDocument>} Result */
