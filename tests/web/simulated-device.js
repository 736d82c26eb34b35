/**
 * @typedef {object} Simulation
 * @property {number} seed
 * @property {boolean} [skipsFrames] Of the frames before a wait, only the last is shaded.
 * @property {number} [heatPerSecond] The share by which frames become slower.
 * @property {number} [hiddenAtMs] The page is then hidden for a while.
 * @property {boolean} [isLostWhenHidden] The browser takes the context then.
 * @property {number} [resetAtMs] The real context is then lost, with the page in view.
 * @property {number} [msPerPixel] Added to each frame, for each pixel within the scissor.
 * @property {string} [lacks] An extension.
 */

/**
 * Runs in the page before its script. It puts a noisy GPU with a queue in place of the real one, and a clock that
 * steps by 1 ms. A frame takes as many milliseconds as the shader's uniform `work` says.
 * @param {Simulation} simulation
 */
export function simulateDevice({seed, skipsFrames, heatPerSecond = 0, hiddenAtMs = Infinity, isLostWhenHidden, resetAtMs = Infinity, msPerPixel = 0, lacks}) {
    let state = seed;
    Math.random = () => {
        state = (state + 0x9e3779b9) | 0;
        let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
        bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
        return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
    };
    const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
    let [nowMs, idleAtMs, lastFrameMs, longestFrameMs, drift, speed] = [0, 0, 0, 0, 0, 1];
    performance.now = () => Math.floor(nowMs += 0.001);

    let isHidden = false;
    Object.defineProperty(document, "hidden", {get: () => isHidden});
    const setHidden = (/** @type {boolean} */ hidden) => {
        isHidden = hidden;
        document.dispatchEvent(new Event("visibilitychange"));
    };

    const prototype = WebGL2RenderingContext.prototype;
    const {getExtension, getParameter, useProgram} = prototype;
    /** @type {Map<WebGLProgram | null, number>} */
    const workOf = new Map();
    /** @type {WebGLProgram | null} */
    let current = null;
    Object.assign(prototype, /** @type {ThisType<WebGL2RenderingContext>} */ ({
        getExtension(/** @type {string} */ name) {
            return name === lacks ? null : getExtension.call(this, name);
        },
        getParameter(/** @type {number} */ name) {
            const value = getParameter.call(this, name);
            return typeof value === "string" ? value.replaceAll("SwiftShader", "simulated") : value;
        },
        useProgram(/** @type {WebGLProgram} */ program) {
            useProgram.call(this, current = program);
        },
        uniform1fv(/** @type {unknown} */ _location, /** @type {number[]} */ [work]) {
            workOf.set(current, work);
        },
        drawArrays() {
            nowMs += 0.05;
            const [, , width, height] = msPerPixel ? this.getParameter(this.isEnabled(this.SCISSOR_TEST) ? this.SCISSOR_BOX : this.VIEWPORT) : [0, 0, 0, 0];
            lastFrameMs = ((workOf.get(current) ?? 1) + msPerPixel * width * height) * speed * (1 + heatPerSecond * nowMs / 1000) * (isHidden ? 20 : 1);
            document.body.dataset.longestFrameMs = String(longestFrameMs = Math.max(longestFrameMs, lastFrameMs));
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
            if (nowMs >= resetAtMs || (nowMs >= hiddenAtMs && isLostWhenHidden)) {
                resetAtMs = Infinity;
                this.getExtension("WEBGL_lose_context")?.loseContext();
            }
            if (nowMs >= hiddenAtMs) {
                hiddenAtMs = Infinity;
                setHidden(true);
                setTimeout(() => setHidden(false), 200);
            }
        },
    }));
}
