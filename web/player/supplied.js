// The uniforms that follow the clock, the size and the mouse, such as iTime.
/** @import {Playable, Size} from "./format.js" */

export const framesPerSecond = 60;

/** @param {number} seconds */
export function frameNumberAt(seconds) {
    return Math.max(Math.round(seconds * framesPerSecond), 0);
}

/**
 * @param {Playable["supplied"]} supplied
 * @param {Size & {time: number, frame: number, step: number, mouse: number[]}} now
 */
export function suppliedUniforms(supplied, {width, height, time, frame, step, mouse}) {
    const values = {
        resolution: [width, height, 1],
        time: [time],
        time_step: [step],
        frame: [frame],
        date: [2024, 0, 1, 36_000 + time],
        mouse,
        mouse_fraction: [mouse[0] / width, mouse[1] / height],
        channel_times: [time, time, time, time],
    };
    const valueOf = (/** @type {string} */ meaning) => {
        const [word, modulus] = meaning.split("%");
        return modulus ? [frame % Number(modulus)] : values[/** @type {keyof values} */ (word)];
    };
    return new Map(Object.entries(supplied).map(([name, meaning]) => [name, valueOf(meaning)]));
}
