// Puts a plan's picture into the viewport of an engine's framebuffer.
/** @import {Runner, Surface} from "../player/runner.js" */
import {Program} from "../player/program.js";
import {Target} from "../player/targets.js";
import {samplerFor} from "../player/textures.js";

const copyVertex = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); }`;

// The colours are sRGB already, so they are decoded for a framebuffer that would encode them again.
const copyFragment = `#version 300 es
precision highp float;
uniform highp sampler2D picture;
uniform vec2 corner;
out vec4 color;
void main() {
    color = texelFetch(picture, ivec2(gl_FragCoord.xy - corner), 0);
    // decode
}`;
const decoding = "color.rgb = mix(pow((color.rgb + 0.055) / 1.055, vec3(2.4)), color.rgb / 12.92, step(color.rgb, vec3(0.04045)));";

/** @typedef {"plain" | "srgb" | "float"} Storage */

export class Viewport {
    /** @type {WeakMap<object, Storage>} By attachment, since asking waits for the GPU process. */
    #storages = new WeakMap();
    /** @type {Target | undefined} */
    #picture;
    #runner;

    /** @param {Runner} runner */
    constructor(runner) {
        this.#runner = runner;
    }

    /**
     * @param {WebGLFramebuffer | null} framebuffer
     * @param {number[]} rectangle
     * @param {(picture: Surface) => void} drawPasses
     */
    fill(framebuffer, [x, y, width, height], drawPasses) {
        const {context, context: {gl}, plan: {targets: [planned], passes}} = this.#runner;
        const bind = () => {
            gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
            gl.viewport(x, y, width, height);
        };
        bind();
        const storage = framebuffer ? this.#storage() : "plain";
        // WebGL refuses to draw while an attachment is enabled that the program does not write.
        const count = framebuffer ? gl.getParameter(gl.MAX_DRAW_BUFFERS) : 0;
        const buffers = Array.from({length: count}, (_, index) => gl.getParameter(gl.DRAW_BUFFER0 + index));
        const hasOthers = buffers.slice(1).some(Boolean);
        if (hasOthers) {
            gl.drawBuffers(buffers.slice(0, 1));
        }
        try {
            // Where gl_FragCoord is right and the engine's depth and other pixels are safe, the copy is spared.
            if (x === 0 && y === 0 && storage !== "srgb" && !planned.depth && !passes.some(pass => pass.clear && pass.target === planned.name)) {
                drawPasses({bind, clear() {}, enableLayers() {}});
                return;
            }
            const picture = this.#pictureOf(width, height, storage === "float" ? "RGBA16F" : "RGBA8");
            drawPasses(picture);
            bind();
            gl.disable(gl.DEPTH_TEST);
            gl.disable(gl.BLEND);
            gl.colorMask(true, true, true, true);
            context.shared(["copy", storage === "srgb"], () => new Program(
                gl, copyVertex, copyFragment.replace("// decode", storage === "srgb" ? decoding : ""), [])).use(() => [x, y]);
            gl.activeTexture(gl.TEXTURE0);
            gl.bindTexture(gl.TEXTURE_2D, picture.layers[0]);
            gl.bindSampler(0, samplerFor(context, {filter: "nearest"}));
            this.#runner.fill();
        } finally {
            if (hasOthers) {
                bind();
                gl.drawBuffers(buffers);
            }
        }
    }

    /**
     * @param {number} width
     * @param {number} height
     * @param {string} format
     */
    #pictureOf(width, height, format) {
        const last = this.#picture?.planned;
        if (last?.width !== width || last.height !== height || last.format !== format) {
            this.#picture?.dispose();
            this.#picture = undefined;
        }
        return this.#picture ??= new Target(this.#runner.context, {...this.#runner.plan.targets[0], width, height, format});
    }

    /** Of the bound framebuffer. */
    #storage() {
        const {gl} = this.#runner.context;
        const get = (/** @type {number} */ name) => gl.getFramebufferAttachmentParameter(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, name);
        const attachment = get(gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
        if (attachment && !this.#storages.has(attachment)) {
            this.#storages.set(attachment, get(gl.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) === gl.SRGB ? "srgb"
                : get(gl.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) === gl.FLOAT ? "float" : "plain");
        }
        return this.#storages.get(attachment) ?? "plain";
    }
}
