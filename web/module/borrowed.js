// Works in a context that belongs to an engine. Each piece of state is read when it is first changed, and put back
// afterwards. Reading some of it waits for the browser's GPU process, so what a plan leaves alone is never read.

/**
 * For each call that changes state: given its first argument, the calls that put that state back.
 * @param {any} gl
 * @returns {Record<string, (first: number) => [string, ...unknown[]][]>}
 */
function undoingCalls(gl) {
    const get = (/** @type {string} */ name) => gl.getParameter(gl[name]);
    const toggle = (/** @type {number} */ feature) => /** @type {[string, number][]} */ ([[gl.isEnabled(feature) ? "enable" : "disable", feature]]);
    const textures = {[gl.TEXTURE_2D]: "2D", [gl.TEXTURE_3D]: "3D", [gl.TEXTURE_CUBE_MAP]: "CUBE_MAP"};
    return {
        enable: toggle,
        disable: toggle,
        viewport: () => [["viewport", ...get("VIEWPORT")]],
        colorMask: () => [["colorMask", ...get("COLOR_WRITEMASK")]],
        depthMask: () => [["depthMask", get("DEPTH_WRITEMASK")]],
        depthFunc: () => [["depthFunc", get("DEPTH_FUNC")]],
        depthRange: () => [["depthRange", ...get("DEPTH_RANGE")]],
        blendEquation: () => [["blendEquationSeparate", get("BLEND_EQUATION_RGB"), get("BLEND_EQUATION_ALPHA")]],
        blendFunc: () => [["blendFuncSeparate", ...["SRC_RGB", "DST_RGB", "SRC_ALPHA", "DST_ALPHA"].map(name => get(`BLEND_${name}`))]],
        pixelStorei: name => [["pixelStorei", name, gl.getParameter(name)]],
        activeTexture: () => [["activeTexture", get("ACTIVE_TEXTURE")]],
        bindTexture: kind => [["activeTexture", get("ACTIVE_TEXTURE")], ["bindTexture", kind, get(`TEXTURE_BINDING_${textures[kind]}`)]],
        // The sampler's unit must be the active one.
        bindSampler: unit => [["bindSampler", unit, get("SAMPLER_BINDING")]],
        bindBuffer: () => [["bindBuffer", gl.PIXEL_UNPACK_BUFFER, get("PIXEL_UNPACK_BUFFER_BINDING")]],
        bindVertexArray: () => [["bindVertexArray", get("VERTEX_ARRAY_BINDING")]],
        bindRenderbuffer: () => [["bindRenderbuffer", gl.RENDERBUFFER, get("RENDERBUFFER_BINDING")]],
        bindFramebuffer: () => [["bindFramebuffer", gl.DRAW_FRAMEBUFFER, get("DRAW_FRAMEBUFFER_BINDING")],
            ["bindFramebuffer", gl.READ_FRAMEBUFFER, get("READ_FRAMEBUFFER_BINDING")]],
        pauseTransformFeedback: () => [["resumeTransformFeedback"]],
        useProgram() {
            // A program that was deleted while in use is gone once another takes its place.
            const program = get("CURRENT_PROGRAM");
            return [["useProgram", program && !gl.getProgramParameter(program, gl.DELETE_STATUS) ? program : null]];
        },
    };
}

export class BorrowedContext {
    /** @type {Map<string, [string, ...unknown[]][]>} By the piece of state, in the order of the first changes. */
    #undoing = new Map();
    /** @type {Map<unknown, string>} What was created and not yet deleted, with the call that deletes it. */
    #objects = new Map();
    #real;

    /** @param {any} real A WebGL2RenderingContext. */
    constructor(real) {
        this.#real = real;
        /** @type {any} */
        const gl = {};
        for (const name in real) {
            gl[name] = typeof real[name] === "function" ? real[name].bind(real) : real[name];
        }
        for (const [call, undoing] of Object.entries(undoingCalls(real))) {
            gl[call] = (/** @type {number[]} */ ...values) => {
                const unit = call === "bindTexture" ? real.getParameter(real.ACTIVE_TEXTURE) : "";
                const piece = `${call} ${undoing.length > 0 ? values[0] : ""} ${unit}`;
                if (!this.#undoing.has(piece)) {
                    this.#undoing.set(piece, undoing(values[0]));
                }
                real[call](...values);
            };
        }
        for (const kind of ["Framebuffer", "Program", "Renderbuffer", "Sampler", "Shader", "Texture", "VertexArray"]) {
            gl[`create${kind}`] = (/** @type {number[]} */ ...values) => {
                const object = real[`create${kind}`](...values);
                this.#objects.set(object, `delete${kind}`);
                return object;
            };
            gl[`delete${kind}`] = (/** @type {unknown} */ object) => this.#objects.delete(object) && real[`delete${kind}`](object);
        }
        /** @type {WebGL2RenderingContext} What to make calls on, inside guarded(). */
        this.gl = gl;
    }

    /**
     * Turns off what no pass sets for itself, does the work, and puts the state back.
     * @template T
     * @param {() => T} work
     */
    guarded(work) {
        const {gl} = this;
        try {
            if (gl.getParameter(gl.TRANSFORM_FEEDBACK_ACTIVE) && !gl.getParameter(gl.TRANSFORM_FEEDBACK_PAUSED)) {
                gl.pauseTransformFeedback();
            }
            [gl.DITHER, gl.POLYGON_OFFSET_FILL, gl.RASTERIZER_DISCARD, gl.SAMPLE_ALPHA_TO_COVERAGE, gl.SAMPLE_COVERAGE,
                gl.SCISSOR_TEST, gl.STENCIL_TEST].forEach(feature => gl.disable(feature));
            return work();
        } finally {
            [...this.#undoing.values()].reverse().flat().forEach(([call, ...values]) => this.#real[call](...values));
            this.#undoing.clear();
        }
    }

    /** Deletes all that was created through it. */
    dispose() {
        this.#objects.forEach((call, object) => this.#real[call](object));
        this.#objects.clear();
    }
}
