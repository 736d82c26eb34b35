/** @typedef {(location: WebGLUniformLocation, values: number[]) => void} UniformSetter */

/**
 * For each type of uniform, its number of components and its setter.
 * @param {WebGL2RenderingContext} gl
 * @returns {Record<number, [number, UniformSetter]>}
 */
function uniformForms(gl) {
    /** @type {Record<number, [number, UniformSetter]>} */
    const forms = {};
    for (const size of /** @type {const} */ ([1, 2, 3, 4])) {
        const suffix = size === 1 ? "" : /** @type {const} */ (`_VEC${size}`);
        forms[gl[`FLOAT${suffix}`]] = [size, (at, values) => gl[`uniform${size}fv`](at, values)];
        forms[gl[`BOOL${suffix}`]] = forms[gl[`FLOAT${suffix}`]];
        forms[gl[`INT${suffix}`]] = [size, (at, values) => gl[`uniform${size}iv`](at, values)];
        forms[gl[`UNSIGNED_INT${suffix}`]] = [size, (at, values) => gl[`uniform${size}uiv`](at, values)];
    }
    for (const shape of /** @type {const} */ (["2", "3", "4", "2x3", "2x4", "3x2", "3x4", "4x2", "4x3"])) {
        const components = Number(shape[0]) * Number(shape[shape.length - 1]);
        forms[gl[`FLOAT_MAT${shape}`]] = [components, (at, values) => gl[`uniformMatrix${shape}fv`](at, false, values)];
    }
    return forms;
}

/** Linked shaders. Their uniform block is at binding 0, and each sampler has the unit of its index. */
export class Program {
    /** @type {string[]} */
    samplers = [];
    /** @type {{name: string, set: (values: number[]) => void, last?: number[]}[]} */
    #uniforms = [];
    #code;

    /**
     * @param {WebGL2RenderingContext} gl
     * @param {string} vertex
     * @param {string} fragment
     * @param {string[]} captured The outputs that transform feedback stores.
     */
    constructor(gl, vertex, fragment, captured) {
        this.gl = gl;
        this.object = gl.createProgram();
        const shaders = [vertex, fragment].map((source, stage) => {
            const shader = /** @type {WebGLShader} */ (gl.createShader(stage ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
            gl.shaderSource(shader, source);
            gl.compileShader(shader);
            gl.attachShader(this.object, shader);
            return shader;
        });
        gl.transformFeedbackVaryings(this.object, captured, gl.INTERLEAVED_ATTRIBS);
        gl.linkProgram(this.object);
        if (!gl.getProgramParameter(this.object, gl.LINK_STATUS)) {
            const logs = [...shaders.map(shader => gl.getShaderInfoLog(shader)), gl.getProgramInfoLog(this.object)];
            const lines = logs.join("\n").split(/[\n\0]/).filter(line => line && !line.startsWith("WARNING"));
            throw new Error(`this browser refuses a shader: ${lines.slice(0, 3).join("; ")}`);
        }
        /** The colour attachments that it writes. */
        this.outputs = [...fragment.matchAll(/location = (\d)\) out /g)].map(match => Number(match[1]));
        this.#findUniforms();
        this.#code = `${vertex}${fragment}`.replace(/\/\/.*|\/\*[^]*?\*\//g, "");
    }

    /**
     * Whether the sampler's filter can matter. It does not to texelFetch().
     * @param {string} sampler
     */
    filters(sampler) {
        return this.samplers.includes(sampler) &&
            new RegExp(`(?<!(texelFetch|textureSize)\\s*\\(\\s*|sampler2D\\s+)\\b${sampler.replace(/\W.*/, "")}\\b`).test(this.#code);
    }

    /**
     * Puts the program in use, and sends the uniforms whose arrays are not the ones that it was sent last.
     * @param {(name: string) => number[] | undefined} valueOf
     */
    use(valueOf) {
        this.gl.useProgram(this.object);
        for (const uniform of this.#uniforms) {
            const values = valueOf(uniform.name);
            if (values && values !== uniform.last) {
                uniform.set(values);
                uniform.last = values;
            }
        }
    }

    #findUniforms() {
        const {gl, object} = this;
        const forms = uniformForms(gl);
        gl.useProgram(object);
        for (let index = 0; index < gl.getProgramParameter(object, gl.ACTIVE_UNIFORMS); ++index) {
            const info = gl.getActiveUniform(object, index);
            const location = info && gl.getUniformLocation(object, info.name);
            if (!location) {
                continue;  // It is a member of the block.
            }
            const name = info.name.replace(/\[0\]$/, "");
            if (!forms[info.type]) {
                const names = name === info.name ? [name] : Array.from({length: info.size}, (_, at) => `${name}[${at}]`);
                gl.uniform1iv(location, names.map(element => this.samplers.push(element) - 1));
                continue;
            }
            const [components, setter] = forms[info.type];
            const length = components * info.size;
            // A user may declare one of the lab's uniforms with any type, so the values are fitted to it.
            const fitted = (/** @type {number[]} */ values) =>
                values.length === length ? values : Array.from({length}, (_, at) => values[at] ?? 0);
            this.#uniforms.push({name, set: values => setter(location, fitted(values))});
        }
    }
}
