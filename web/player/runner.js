// Runs the passes of frame.json, at any size. An engine does the same: run() is the whole recipe for a pass.
/** @import {Context} from "./context.js" */
/** @import {Pass, PassInput, Plan, Playable, Size} from "./format.js" */
/** @import {Binding} from "./textures.js" */
import {Program} from "./program.js";
import {passUniforms, targetSizes, textureSizeOf} from "./sizes.js";
import {Target} from "./targets.js";
import {loadTextures, samplerFor} from "./textures.js";

/**
 * @typedef {Map<string, () => Binding>} Bindings By sampler. A target's texture may change from frame to frame.
 * @typedef {{pass: Pass, programs: (Program | null)[], inputs: Bindings, uniforms: Map<string, number[]>}} LoadedPass
 * @typedef {(name: string) => number[] | undefined} ValueOf Gives a uniform's value.
 * @typedef {Pick<Target, "bind" | "clear" | "enableLayers">} Surface What a pass needs of the picture.
 */

export class Runner {
    /** @type {LoadedPass[]} */
    passes = [];
    /** @type {Set<string>} The targets that hold half floats, since the device cannot filter whole ones. */
    halved = new Set();
    /** @type {Map<string, Size>} Of the targets. */
    sizes = new Map();
    /** @type {Map<string, Target[]>} This frame's target, and then those of its history. */
    #targets = new Map();
    /** @type {Bindings} */
    #textures = new Map();
    /** @type {Set<LoadedPass>} Those that are drawn once, and have been at this size. */
    #drawnOnce = new Set();

    /**
     * @param {Context} context
     * @param {Playable} playable
     */
    constructor(context, playable) {
        this.context = context;
        this.playable = playable;
        /** @type {Plan} */
        this.plan = context.store.at(playable.frame);
        this.carriesState = this.plan.passes.some(pass => pass.carries_state);
        this.noVertices = context.shared(["no vertices"], () => context.gl.createVertexArray());
    }

    /**
     * Compiles and uploads. Throws an Error that says what the device lacks.
     * @param {string[]} captured The outputs that a pass over vertices stores.
     */
    async load(captured = []) {
        this.#textures = await loadTextures(this.context, this.playable.textures);
        for (const pass of this.plan.passes) {
            const programs = pass.programs.map(name => this.#program(name, pass.draws === "vertices" ? captured : []));
            this.passes.push({pass, programs, inputs: await this.#loadInputs(pass.textures, programs), uniforms: new Map()});
        }
    }

    /**
     * Makes all targets but the picture anew, which also clears them.
     * @param {Size} output
     */
    resize(output) {
        const sizes = this.sizes = targetSizes(this.plan, output);
        this.#targets.forEach(frames => frames.forEach(target => target.dispose()));
        this.#targets.clear();
        this.#drawnOnce.clear();
        for (const target of this.plan.targets.slice(1)) {
            const texture = textureSizeOf(target, output, sizes);
            const planned = {...target, ...sizes.get(target.name), texture, ...this.halved.has(target.name) && {format: "RGBA16F"}};
            this.#targets.set(target.name, Array.from({length: 1 + target.history}, () => new Target(this.context, planned)));
        }
        for (const loaded of this.passes) {
            loaded.uniforms = passUniforms(loaded.pass, output, sizes);
            // The first frame reads a buffer before any pass has made its mipmaps.
            if (loaded.pass.mipmaps) {
                this.#targetsNamed(loaded.pass.target).forEach(target => target.makeMipmaps());
            }
        }
    }

    /** Begins a new frame, which draws over the oldest that each target keeps. */
    advance() {
        this.#targets.forEach(frames => frames.unshift(...frames.splice(-1)));
    }

    /**
     * @param {LoadedPass} loaded
     * @param {Surface} picture
     * @param {ValueOf} valueOf For the uniforms that the pass does not set itself.
     * @param {(target: Surface) => void} [drawMeshes]
     */
    run(loaded, picture, valueOf, drawMeshes) {
        const {gl} = this.context;
        const {pass, programs: [program]} = loaded;
        if (this.#drawnOnce.has(loaded)) {
            return;
        }
        if (pass.once && !gl.isEnabled(gl.SCISSOR_TEST)) {
            this.#drawnOnce.add(loaded);
        }
        const [own] = this.#targetsNamed(pass.target);
        const target = own ?? picture;
        target.bind(pass.face);
        if (pass.clear) {
            target.clear(own ? this.playable.backgrounds[pass.target] ?? [0, 0, 0, 0] : this.playable.background);
        }
        gl[pass.depth_test === "off" ? "disable" : "enable"](gl.DEPTH_TEST);
        if (pass.depth_test !== "off") {
            gl.depthRange(0, 1);
            gl.depthFunc(pass.depth_test === "less" ? gl.LESS : gl.LEQUAL);
            gl.depthMask(pass.depth_write);
        }
        gl.colorMask(pass.color_write, pass.color_write, pass.color_write, pass.color_write);
        gl[pass.blend === "off" ? "disable" : "enable"](gl.BLEND);
        if (pass.blend !== "off") {
            gl.blendEquation(gl.FUNC_ADD);
            gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
        }

        if (pass.draws === "meshes") {
            drawMeshes?.(target);
        } else if (program) {
            this.use(program, loaded, valueOf);
            target.enableLayers(program.outputs);
            this.fill(pass.quad);
        }
        if (pass.mipmaps) {
            own?.makeMipmaps();
        }
    }

    /** Draws one triangle or a quad over the viewport, with the program in use. */
    fill(isQuad = false) {
        const {gl} = this.context;
        gl.disable(gl.CULL_FACE);
        gl.bindVertexArray(this.noVertices);
        gl.drawArrays(gl.TRIANGLE_STRIP, 0, isQuad ? 4 : 3);
    }

    /**
     * @param {Program} program
     * @param {LoadedPass} loaded
     * @param {ValueOf} valueOf
     * @param {Bindings} [maps] Of a material.
     */
    use(program, loaded, valueOf, maps) {
        const {gl} = this.context;
        const {bindings} = loaded.pass;
        program.use(name => loaded.uniforms.get(name) ?? valueOf(Object.hasOwn(bindings, name) ? name + bindings[name] : name));
        program.samplers.forEach((name, unit) => {
            const binding = (loaded.inputs.get(name) ?? maps?.get(name) ?? this.#textures.get(name))?.();
            gl.activeTexture(gl.TEXTURE0 + unit);
            gl.bindTexture(binding?.kind ?? gl.TEXTURE_2D, binding?.texture ?? null);
            gl.bindSampler(unit, binding?.sampler ?? null);
        });
    }

    /**
     * @param {string | null} name
     * @param {string[]} captured
     */
    #program(name, captured) {
        const {gl, store, guarded} = this.context;
        const files = this.plan.programs.find(program => program.name === name);
        if (!files) {
            return null;
        }
        const [vertex, fragment] = [files.vertex, files.fragment].map(file => this.playable.sources[file]);
        return this.context.shared(["program", vertex, fragment],
            () => guarded(() => new Program(gl, store.at(vertex), store.at(fragment), captured)));
    }

    /**
     * @param {PassInput[]} inputs
     * @param {(Program | null)[]} programs That read them.
     */
    async #loadInputs(inputs, programs) {
        const {context} = this;
        const images = inputs.flatMap(input => "image" in input ? [[input.sampler, {
            ...input, ...this.playable.images[input.image], flip: input.flip,
            format: input.srgb ? "SRGB8_ALPHA8" : this.playable.images[input.image].format.replace("SRGB8_ALPHA8", "RGBA8"),
        }]] : []);
        const bindings = await loadTextures(context, Object.fromEntries(images));
        for (const input of inputs) {
            if ("target" in input) {
                const {layer} = input;
                const sampler = samplerFor(context, layer !== "depth" ? this.#samplingOf(input, programs)
                    : {filter: input.compare ? "linear" : "nearest", compare: input.compare});
                bindings.set(input.sampler, () => {
                    const {depth, kind, layers} = this.#targetsNamed(input.target)[input.frames_ago];
                    const texture = layer === "depth" ? /** @type {WebGLTexture} */ (depth) : layers[layer];
                    return {kind, texture, sampler};
                });
            }
        }
        return bindings;
    }

    /**
     * Many phones cannot filter 32-bit floats. There, a target that has to be filtered holds half floats.
     * @param {PassInput & {target: string}} input
     * @param {(Program | null)[]} programs
     */
    #samplingOf(input, programs) {
        const planned = this.plan.targets.slice(1).find(({name}) => name === input.target);
        if (!planned) {
            throw new Error(`${input.sampler} reads the picture itself, which this player cannot sample`);
        }
        const sampling = {filter: planned.filter, ...input};
        if (sampling.filter !== "nearest" && planned.format.endsWith("32F") && !this.context.gl.getExtension("OES_texture_float_linear")) {
            if (sampling.filter === "mipmap" || programs.some(program => program?.filters(input.sampler))) {
                this.halved.add(planned.name);
            } else {
                sampling.filter = "nearest";
            }
        }
        return sampling;
    }

    /** @param {string} name */
    #targetsNamed(name) {
        return this.#targets.get(name) ?? [];
    }
}
