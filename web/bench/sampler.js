// Times frames with no timer query. A sample is a burst of frames and one wait for the device, and is made so
// long that a tick of the clock is at most 2% of it.

/**
 * @typedef {object} Contender
 * @property {(round: number) => void} draw Submits a frame.
 * @property {() => void} finish Waits for all that was submitted.
 *
 * @typedef {{frameMs: number, submitMs: number, spentMs: number}} Sample
 */

const shortestFrameMs = 1e-6;
const mostRepeats = 1 << 16;

/** The step of performance.now(), which browsers coarsen on purpose. */
function clockTickMs() {
    const steps = [];
    for (let last = performance.now(), looks = 0; steps.length < 5 && looks < 2e7; ++looks) {
        const now = performance.now();
        if (now > last) {
            steps.push(now - last);
            last = now;
        }
    }
    if (steps.length === 0) {
        throw new Error("this browser's clock stands still");
    }
    return Math.min(...steps);
}

export class Sampler {
    tickMs = clockTickMs();
    shortestSampleMs = Math.max(20, 50 * this.tickMs);
    /** For a device that skips frames which nothing waits for. */
    finishesEachFrame = false;

    /** @param {Contender} reference */
    constructor(reference) {
        /** What one wait costs when the device has nothing to do. */
        this.waitMs = Math.min(...[0, 1, 2].map(() => this.#meanTime(reference.finish)));
    }

    /**
     * @param {Contender} contender
     * @param {number} round
     * @param {number} repeats
     * @returns {Sample}
     */
    take(contender, round, repeats) {
        const start = performance.now();
        let submitMs = 0;
        const waits = this.finishesEachFrame ? repeats : 1;
        for (let wait = 0; wait < waits; ++wait) {
            const before = performance.now();
            for (let frame = 0; frame < repeats / waits; ++frame) {
                contender.draw(round);
            }
            submitMs += performance.now() - before;
            contender.finish();
        }
        const spentMs = performance.now() - start;
        const workMs = Math.max(spentMs - waits * this.waitMs, spentMs / 10, submitMs);
        return {frameMs: Math.max(workMs / repeats, shortestFrameMs), submitMs: submitMs / repeats, spentMs};
    }

    /**
     * The number of frames, at least `repeats`, that make a sample long enough.
     * @param {Contender} contender
     * @param {number} repeats
     */
    enoughRepeats(contender, repeats) {
        for (;;) {
            const {spentMs} = this.take(contender, 0, repeats);
            if (spentMs >= this.shortestSampleMs || repeats >= mostRepeats) {
                return repeats;
            }
            repeats = Math.ceil(repeats * Math.min(8, 1.1 * this.shortestSampleMs / spentMs));
        }
    }

    /**
     * A tiling GPU may shade only the last of several frames. Then twice as many do not take twice as long, or
     * they take far less than one that is waited for. Noise can fail one trial, but hardly three.
     * @param {Contender} contender
     * @param {number} repeats
     */
    shadesRepeatedFrames(contender, repeats) {
        return [0, 1, 2].some(() => {
            const once = this.take(contender, 0, repeats);
            const twice = this.take(contender, 0, 2 * repeats);
            const aloneMs = this.#meanTime(() => {
                contender.draw(0);
                contender.finish();
            });
            // Alone, a frame also pays to wake the device, and overlaps nothing.
            const wakingMs = 2 * this.waitMs + 1;
            return twice.frameMs > 0.7 * once.frameMs && 3 * twice.frameMs > aloneMs - wakingMs;
        });
    }

    /** @param {() => void} work */
    #meanTime(work) {
        const start = performance.now();
        let count = 0;
        do {
            work();
            ++count;
        } while (performance.now() - start < this.shortestSampleMs / 2);
        return (performance.now() - start) / count;
    }
}
