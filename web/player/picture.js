/** @import {Context} from "./context.js" */
/** @import {PlannedTarget, Size} from "./format.js" */
import {Target} from "./targets.js";

/** Where frames end up. Two targets take turns, so that a tiling GPU cannot skip a frame that the next covers. */
export class Picture {
    /**
     * @param {Context} context
     * @param {PlannedTarget} planned
     * @param {number} samples
     */
    constructor(context, planned, samples) {
        this.gl = context.gl;
        this.turnsAt = (/** @type {Size} */ size) => [0, 1].map(() => {
            const drawn = new Target(context, {...planned, ...size}, samples);
            return {drawn, resolved: samples > 1 ? new Target(context, {...planned, ...size, depth: false}) : drawn};
        });
        this.turns = this.turnsAt(planned);
    }

    /** @param {Size} size */
    resize(size) {
        new Set(this.turns.flatMap(Object.values)).forEach(target => target.dispose());
        this.turns = this.turnsAt(size);
    }

    /** The target for a new frame. */
    begin() {
        return this.turns.reverse()[0].drawn;
    }

    end() {
        const {gl, turns: [{drawn, resolved}]} = this;
        if (resolved !== drawn) {
            const {width, height} = drawn.planned;
            gl.bindFramebuffer(gl.READ_FRAMEBUFFER, drawn.framebuffer);
            gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, resolved.framebuffer);
            gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
        }
        gl.flush();
    }

    /** Waits for the device. Chrome's gl.finish() only flushes, but reading a pixel has to wait. */
    finish() {
        this.#pixels(1, 1);
    }

    /** The last frame, top row first, with its coverage in alpha. */
    read() {
        const {width, height} = this.turns[0].resolved.planned;
        const rows = this.#pixels(width, height);
        const image = new ImageData(width, height);
        for (let y = 0; y < height; ++y) {
            image.data.set(rows.subarray(4 * width * y, 4 * width * (y + 1)), 4 * width * (height - 1 - y));
        }
        return image;
    }

    /**
     * @param {number} width
     * @param {number} height
     */
    #pixels(width, height) {
        const {gl} = this;
        const pixels = new Uint8Array(4 * width * height);
        gl.bindFramebuffer(gl.FRAMEBUFFER, this.turns[0].resolved.framebuffer);
        gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
        return pixels;
    }
}
