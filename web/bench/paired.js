// Contenders are timed in shuffled rounds, as in lib/measure/timing/paired.cpp, so that a change in the
// device's speed affects all alike. The run stops once the intervals of the rounds' ratios are tight.
/** @import {Device} from "./device.js" */
/** @import {Contender, Sample} from "./sampler.js" */
import {pause} from "../dom.js";
import {Sampler} from "./sampler.js";
import {medianTime, pairedSpeedup, quantile} from "./statistics.js";

const fewestRounds = 3;
const fewestRoundsToSettle = 24;

/** @param {number} count */
function shuffledIndices(count) {
    const order = [...Array(count).keys()];
    for (let last = count - 1; last > 0; --last) {
        const other = Math.floor(Math.random() * (last + 1));
        [order[last], order[other]] = [order[other], order[last]];
    }
    return order;
}

/**
 * Finds how often to repeat each contender's frame. The second search follows a GPU that has raised its clock.
 * @param {Device} device
 * @param {Contender[]} contenders
 */
async function warmUp(device, contenders) {
    const sampler = new Sampler(contenders[0]);
    const repeats = contenders.map(() => 1);
    let isChecked = false;
    for (const isFirstSearch of [true, false]) {
        // A frame that is a whole sample is drawn only once here, since time is short where there is one.
        for (const index of [...contenders.keys()].filter(index => isFirstSearch || repeats[index] > 1)) {
            repeats[index] = sampler.enoughRepeats(contenders[index], repeats[index]);
            if (!isChecked && repeats[index] > 1) {
                isChecked = true;
                sampler.finishesEachFrame = !sampler.shadesRepeatedFrames(contenders[index], repeats[index]);
                repeats[index] = sampler.enoughRepeats(contenders[index], 1);
            }
            await device.pauseOrStop();
        }
    }
    // Frames in a burst overlap a little, so contenders of like speed must repeat alike.
    const isLike = (/** @type {number} */ count) => count <= 1.5 * repeats[0] && repeats[0] <= 2 * count;
    return {sampler, repeats: repeats.map(count => isLike(count) ? repeats[0] : count)};
}

/**
 * Looks at widths alone, since stopping on a verdict would bias it. The last series is the floor's.
 * @param {Sample[][]} series
 * @param {number} precision
 */
function allTight(series, precision) {
    const [reference, ...others] = series.slice(0, -1).map(samples => samples.map(sample => sample.frameMs));
    const estimates = others.length > 0 ? others.map(other => pairedSpeedup(reference, other)) : [medianTime(reference)];
    return estimates.every(({value, high}) => Math.log(high / value) < precision);
}

/**
 * How many times as long one frame took at the end as at the start, or null unless it clearly grew.
 * @param {number[]} times
 */
function slowdownIn(times) {
    const third = Math.floor(times.length / 3);
    const [early, late] = [times.slice(0, third), times.slice(-third)];
    const isClear = third >= 2 && quantile(late, 0.25) > 1.1 * quantile(early, 0.75);
    return isClear ? quantile(late, 0.5) / quantile(early, 0.5) : null;
}

/**
 * @param {Device} device
 * @param {Contender[]} contenders The reference first, and the floor last.
 * @param {{budget_seconds: number, precision: number}} options The budget includes the device's work so far.
 * @param {(share: number, secondsLeft: number) => void} progress
 */
export async function timePaired(device, contenders, options, progress) {
    const {sampler, repeats} = await device.undisturbed(() => warmUp(device, contenders));
    const retriesBefore = device.retries;
    /** @type {Sample[][]} */
    const series = contenders.map(() => []);
    /** @type {number[]} The rounds draw different moments, so heat is judged on one that is drawn besides. */
    const sameFrameMs = [];
    const budgetMs = 1000 * options.budget_seconds - device.spentMs;
    let [rounds, spentMs, nextLook, settled] = [0, 0, fewestRoundsToSettle, false];
    while (!settled && (rounds < fewestRounds || (spentMs + spentMs / rounds <= budgetMs && !device.isStopped))) {
        const expectedMs = Math.max(budgetMs, fewestRounds * spentMs / Math.max(rounds, 1), 1);
        progress(spentMs / expectedMs, (expectedMs - spentMs) / 1000);
        const {samples, besides} = await device.undisturbed(async () => {
            /** @type {Sample[]} */
            const samples = [];
            for (const index of shuffledIndices(contenders.length)) {
                await (rounds < fewestRounds ? device.pauseOrStop() : pause());
                samples[index] = sampler.take(contenders[index], rounds, repeats[index]);
            }
            return {samples, besides: rounds % 2 === 0 ? [sampler.take(contenders[0], 0, repeats[0])] : []};
        });
        samples.forEach((sample, index) => series[index].push(sample));
        sameFrameMs.push(...besides.map(sample => sample.frameMs));
        spentMs += [...samples, ...besides].reduce((sum, sample) => sum + sample.spentMs, 0);
        if (++rounds >= nextLook) {
            settled = allTight(series, options.precision);
            nextLook += nextLook >> 2;
        }
    }
    return {
        series, repeats, rounds, settled,
        interrupted: device.isStopped,
        seconds: spentMs / 1000,
        tickMs: sampler.tickMs,
        repeatsScale: !sampler.finishesEachFrame,
        droppedRounds: device.retries - retriesBefore,
        slowdown: slowdownIn(sameFrameMs),
    };
}

/** @typedef {Awaited<ReturnType<typeof timePaired>>} PairedRun */
