/**
 * @typedef {object} Simulation
 * @property {number} seed
 * @property {boolean} [skipsFrames] Of the frames before a wait, only the last is shaded.
 * @property {number} [heatPerSecond] The share by which frames become slower.
 * @property {number} [hiddenAtMs] The page is then hidden for a while.
 * @property {number[]} [lostAtMs] The real context is then lost.
 * @property {string} [lacks] An extension.
 */

/**
 * Runs in the page before its script. It puts a noisy GPU with a queue in place of the real one, and a clock that
 * steps by 1 ms. A frame takes as many milliseconds as the shader's uniform `work` says.
 * @param {Simulation} simulation
 */
export function simulateDevice({seed, skipsFrames, heatPerSecond = 0, hiddenAtMs = Infinity, lostAtMs = [], lacks}) {
    let state = seed;
    Math.random = () => {
        state = (state + 0x9e3779b9) | 0;
        let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
        bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
        return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
    };
    const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
    let [nowMs, idleAtMs, lastFrameMs, drift, speed] = [0, 0, 0, 0, 1];
    performance.now = () => Math.floor(nowMs += 0.001);

    let isHidden = false;
    Object.defineProperty(document, "hidden", {get: () => isHidden});
    const setHidden = (/** @type {boolean} */ hidden) => {
        isHidden = hidden;
        document.dispatchEvent(new Event("visibilitychange"));
    };

    const prototype = WebGL2RenderingContext.prototype;
    const {getExtension, useProgram} = prototype;
    /** @type {Map<WebGLProgram | null, number>} */
    const workOf = new Map();
    /** @type {WebGLProgram | null} */
    let current = null;
    Object.assign(prototype, /** @type {ThisType<WebGL2RenderingContext>} */ ({
        getExtension(/** @type {string} */ name) {
            return name === lacks ? null : getExtension.call(this, name);
        },
        useProgram(/** @type {WebGLProgram} */ program) {
            useProgram.call(this, current = program);
        },
        uniform1fv(/** @type {unknown} */ _location, /** @type {number[]} */ [work]) {
            workOf.set(current, work);
        },
        drawArrays() {
            nowMs += 0.05;
            lastFrameMs = (workOf.get(current) ?? 1) * speed * (1 + heatPerSecond * nowMs / 1000) * (isHidden ? 20 : 1);
            idleAtMs = Math.max(idleAtMs, nowMs) + (skipsFrames ? 0 : lastFrameMs);
        },
        drawElements() {
            this.drawArrays(0, 0, 0);
        },
        readPixels() {
            nowMs = Math.max(idleAtMs, nowMs) + (skipsFrames ? lastFrameMs : 0) + 0.5 + 0.5 * Math.random();
            lastFrameMs = 0;
            // Noise of 2% in each sample, a drift of 3% that lasts some rounds, and an occasional stall.
            drift = 0.9 * drift + 0.013 * normal();
            speed = Math.exp(0.02 * normal() + drift) * (Math.random() < 0.03 ? 1.6 : 1);
            if (nowMs >= hiddenAtMs) {
                hiddenAtMs = Infinity;
                setHidden(true);
                setTimeout(() => setHidden(false), 200);
            }
            if (nowMs >= lostAtMs[0]) {
                lostAtMs.shift();
                this.getExtension("WEBGL_lose_context")?.loseContext();
            }
        },
    }));
}
