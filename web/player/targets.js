/** @import {Context} from "./context.js" */
/** @import {PlannedTarget} from "./format.js" */
import {requireTextureSize, resetUnpacking, texelFormat} from "./textures.js";

/** A framebuffer whose layers a later pass can read. They start at zero, and its depth at 1. */
export class Target {
    /** @type {WebGLTexture[]} Empty if it is multisampled. */
    layers = [];
    /** @type {WebGLTexture | undefined} If it can be sampled. */
    depth;
    /** @type {WebGLRenderbuffer[]} */
    #renderbuffers = [];

    /**
     * @param {Context} context
     * @param {PlannedTarget} planned
     */
    constructor(context, planned, samples = 1) {
        const gl = this.gl = context.gl;
        this.planned = planned;
        const {width, height} = planned.texture ?? planned;
        /** @type {number} */
        this.kind = planned.cube ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
        requireTextureSize(gl, {width, height});
        // Some phones can draw into half floats only.
        if (planned.format.endsWith("32F") ||
            (planned.format === "RGBA16F" && !gl.getExtension("EXT_color_buffer_half_float"))) {
            context.requireExtension("EXT_color_buffer_float");
        }
        resetUnpacking(gl);
        this.framebuffer = gl.createFramebuffer();
        gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
        const attach = (/** @type {number} */ attachment, /** @type {string} */ name, /** @type {boolean} */ isRead) => {
            const [internal, format, type] = texelFormat(context, name);
            if (!isRead) {
                const buffer = gl.createRenderbuffer();
                this.#renderbuffers.push(buffer);
                gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
                gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples > 1 ? samples : 0, internal, width, height);
                gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
                return undefined;
            }
            const texture = gl.createTexture();
            const first = planned.cube ? gl.TEXTURE_CUBE_MAP_POSITIVE_X : gl.TEXTURE_2D;
            gl.bindTexture(this.kind, texture);
            for (let face = 0; face < (planned.cube ? 6 : 1); ++face) {
                gl.texImage2D(first + face, 0, internal, width, height, 0, format, type, null);
            }
            gl.framebufferTexture2D(gl.FRAMEBUFFER, attachment, first, texture, 0);
            return texture;
        };
        for (let layer = 0; layer < planned.layers; ++layer) {
            const texture = attach(gl.COLOR_ATTACHMENT0 + layer, planned.format, samples === 1);
            this.layers.push(...texture ? [texture] : []);
        }
        if (planned.depth) {
            this.depth = attach(gl.DEPTH_ATTACHMENT, "DEPTH_COMPONENT24", planned.sampled_depth && samples === 1);
        }
        if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE) {
            throw new Error(`this device cannot draw into ${planned.layers} of ${planned.format} at ${width}x${height}`);
        }
        if (this.depth) {
            this.clear([0, 0, 0, 0]);
        }
    }

    dispose() {
        const {gl} = this;
        gl.deleteFramebuffer(this.framebuffer);
        [...this.layers, this.depth ?? null].forEach(texture => gl.deleteTexture(texture));
        this.#renderbuffers.forEach(buffer => gl.deleteRenderbuffer(buffer));
    }

    /** @param {number} face Of a cube. */
    bind(face = 0) {
        const {gl} = this;
        gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
        if (this.planned.cube) {
            gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_CUBE_MAP_POSITIVE_X + face, this.layers[0], 0);
        }
        gl.viewport(0, 0, this.planned.width, this.planned.height);
    }

    /**
     * WebGL refuses to draw if a layer is enabled and the program does not write it.
     * @param {number[]} outputs
     */
    enableLayers(outputs) {
        const {gl, layers} = this;
        if (layers.length > 1) {
            gl.drawBuffers(layers.map((_, layer) => outputs.includes(layer) ? gl.COLOR_ATTACHMENT0 + layer : gl.NONE));
        }
    }

    /**
     * Fills the first layer, zeroes the others and resets depth. The target must be bound.
     * @param {number[]} color
     */
    clear(color) {
        const {gl} = this;
        this.enableLayers([...this.layers.keys()]);
        gl.colorMask(true, true, true, true);
        for (let layer = 0; layer < this.planned.layers; ++layer) {
            gl.clearBufferfv(gl.COLOR, layer, layer === 0 ? color : [0, 0, 0, 0]);
        }
        if (this.planned.depth) {
            gl.depthMask(true);
            gl.clearBufferfv(gl.DEPTH, 0, [1]);
        }
    }

    makeMipmaps() {
        // In Firefox the texture reads as black if its framebuffer is still bound.
        this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, null);
        this.gl.bindTexture(this.kind, this.layers[0]);
        this.gl.generateMipmap(this.kind);
    }
}
