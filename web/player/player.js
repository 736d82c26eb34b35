// Runs the passes of frame.json in order. An engine does the same: #run() is the whole recipe for a pass.
/** @import {Context} from "./context.js" */
/** @import {Level, Moment, Pass, PassInput, Plan, Playable} from "./format.js" */
/** @import {Binding} from "./textures.js" */
import {VertexArray, bakedOutputs} from "./meshes.js";
import {Program} from "./program.js";
import {Picture, Target} from "./targets.js";
import {loadTextures, samplerFor} from "./textures.js";
import {clockUniforms, frameNumberAt, framesPerSecond, matrixProduct, uniformsByDraw} from "./uniforms.js";

/**
 * @typedef {Map<string, () => Binding>} Bindings By sampler. A target's texture may change from frame to frame.
 * @typedef {{pass: Pass, programs: (Program | null)[], inputs: Bindings, uniforms: Map<string, number[]>,
 *     transformsClip: boolean}} LoadedPass
 * @typedef {{vertices: VertexArray, maps: Bindings, surface: number, firstLightList: number[]}} LoadedLevel
 * @typedef {Moment & {lightBytes: Uint8Array, byDraw: Map<string, number[]>[]}} LoadedMoment
 */

export class Player {
    /** @type {Map<string, Target[]>} This frame's target, and then those of its history. */
    #targets = new Map();
    /** @type {LoadedPass[]} */
    #passes = [];
    /** @type {LoadedLevel[][]} */
    #levels = [];
    /** @type {Bindings} */
    #textures = new Map();
    /** @type {Map<string, number[]>} */
    #clock = new Map();
    /** The number of the frame that the buffers hold. */
    #latestFrame = -1;

    /**
     * Compiles, uploads and bakes. Throws an Error that says what the device lacks.
     * @param {Context} context
     * @param {Playable} playable
     */
    static async load(context, playable, samples = 1) {
        const player = new Player(context, playable, samples);
        await player.#load();
        context.checkErrors();
        return player;
    }

    /**
     * @param {Context} context
     * @param {Playable} playable
     * @param {number} samples
     */
    constructor(context, playable, samples) {
        const {gl, store} = this.context = context;
        this.playable = playable;
        /** @type {Plan} */
        this.plan = store.at(playable.frame);
        this.carriesState = this.plan.passes.some(pass => pass.carries_state);
        /** @type {LoadedMoment[]} */
        this.moments = playable.moments.map(place => context.shared(["moment", playable.moments[0], place], () => ({
            ...store.at(place),
            lightBytes: store.bytes(store.at(place).lights),
            byDraw: uniformsByDraw(store.at(place), store.at(playable.moments[0])),
        })));
        this.lightBuffer = context.shared(["lights"], () => gl.createBuffer());

        const planned = {...this.plan.targets[0], format: playable.srgb ? "SRGB8_ALPHA8" : "RGBA8"};
        this.picture = context.shared(["picture", planned.format, planned.depth], () => new Picture(context, planned, samples));
        for (const target of this.plan.targets.slice(1)) {
            const length = 1 + target.history;
            this.#targets.set(target.name, Array.from({length}, () => new Target(context, target)));
        }
    }

    /**
     * Buffers that feed back must run through every earlier frame. This runs one, if one is missing.
     * @param {number} seconds
     * @returns {boolean} Whether it did.
     */
    catchUpOneFrame(seconds) {
        if (!this.carriesState || this.#latestFrame + 1 >= frameNumberAt(seconds)) {
            return false;
        }
        this.#beginFrame(this.moments[0], (this.#latestFrame + 1) / framesPerSecond);
        this.#passes.filter(({pass}) => pass.carries_state).forEach(loaded => this.#run(loaded, this.moments[0]));
        return true;
    }

    /**
     * Draws into `picture`. Drawing a frame again gives the same picture.
     * @param {number} index Of a moment.
     */
    draw(index, seconds = this.moments[index].seconds) {
        this.#beginFrame(this.moments[index], seconds);
        this.#targets.set(this.plan.targets[0].name, [this.picture.begin()]);
        for (const loaded of this.#passes) {
            if (loaded.pass.draws !== "vertices") {
                this.#run(loaded, this.moments[index]);
            }
        }
        this.picture.end();
    }

    /**
     * @param {LoadedMoment} moment
     * @param {number} seconds
     */
    #beginFrame(moment, seconds) {
        const {gl} = this.context;
        if (frameNumberAt(seconds) !== this.#latestFrame) {
            this.#latestFrame = frameNumberAt(seconds);
            this.#targets.forEach(frames => frames.unshift(...frames.splice(-1)));
        }
        this.#clock = clockUniforms(this.playable.clock, moment.byDraw[0], seconds);
        gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, this.lightBuffer);
        gl.bufferData(gl.UNIFORM_BUFFER, moment.lightBytes, gl.STREAM_DRAW);
    }

    /**
     * @param {LoadedPass} loaded
     * @param {LoadedMoment} moment
     */
    #run(loaded, moment) {
        const {gl} = this.context;
        const {pass, programs} = loaded;
        const [target] = this.#targetsNamed(pass.target);
        target.bind();
        if (pass.clear) {
            target.clear(pass.target === this.plan.targets[0].name ? this.playable.background : [0, 0, 0, 0]);
        }
        gl[pass.depth_test === "off" ? "disable" : "enable"](gl.DEPTH_TEST);
        gl.depthFunc(pass.depth_test === "less" ? gl.LESS : gl.LEQUAL);
        gl.depthMask(pass.depth_write);
        gl.colorMask(pass.color_write, pass.color_write, pass.color_write, pass.color_write);
        gl[pass.blend === "off" ? "disable" : "enable"](gl.BLEND);
        gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);

        if (pass.draws === "screen" && programs[0]) {
            this.#use(programs[0], loaded, moment.byDraw[0]);
            target.enableLayers(programs[0].outputs);
            gl.disable(gl.CULL_FACE);
            gl.bindVertexArray(null);
            gl.drawArrays(gl.TRIANGLES, 0, 3);
        }
        for (const draw of pass.draws === "meshes" ? moment.order : []) {
            const level = this.#levels[draw.index][draw.far ? 1 : 0];
            const program = programs[level.surface];
            if (program) {
                this.#use(program, loaded, moment.byDraw[draw.index], level);
                target.enableLayers(program.outputs);
                gl.frontFace(draw.mirrored ? gl.CW : gl.CCW);
                const culledFaces = draw.cull_back_faces ? [gl.BACK] : pass.blend === "off" ? [gl.NONE] : [gl.FRONT, gl.BACK];
                culledFaces.forEach(face => this.#drawBlended(level.vertices, face, pass, program));
            }
        }
        if (pass.mipmaps) {
            target.makeMipmaps();
        }
    }

    /**
     * OpenGL ES cannot blend by a second colour, so tinted glass first multiplies what is behind it, and then adds
     * its own light.
     * @param {VertexArray} vertices
     * @param {number} culledFace
     * @param {Pass} pass
     * @param {Program} program In use.
     */
    #drawBlended(vertices, culledFace, pass, program) {
        const {gl} = this.context;
        if (pass.blend === "filtered") {
            program.use(name => name === "drawsFilter" ? [1] : undefined);
            gl.blendFunc(gl.ZERO, gl.SRC_COLOR);
            vertices.draw(culledFace);
            program.use(name => name === "drawsFilter" ? [0] : undefined);
            gl.blendFunc(gl.ONE, gl.ONE);
        }
        vertices.draw(culledFace);
    }

    /**
     * @param {Program} program
     * @param {LoadedPass} loaded
     * @param {Map<string, number[]>} uniforms Of the draw.
     * @param {LoadedLevel} [level]
     */
    #use(program, loaded, uniforms, level) {
        const {gl} = this.context;
        program.use(name => {
            if (level && name === "firstLightList") {
                return level.firstLightList;
            }
            const values = this.#clock.get(name) ?? loaded.uniforms.get(name) ?? uniforms.get(name);
            return values && name === "clipFromObject" && loaded.transformsClip
                ? matrixProduct(loaded.pass.clip_transform, values) : values;
        });
        program.samplers.forEach((name, unit) => {
            const binding = (loaded.inputs.get(name) ?? level?.maps.get(name) ?? this.#textures.get(name))?.();
            gl.activeTexture(gl.TEXTURE0 + unit);
            gl.bindTexture(binding?.kind ?? gl.TEXTURE_2D, binding?.texture ?? null);
            gl.bindSampler(unit, binding?.sampler ?? null);
        });
    }

    async #load() {
        const {context, plan, playable} = this;
        this.#textures = await loadTextures(context, playable.textures);
        for (const pass of plan.passes) {
            this.#passes.push({
                pass,
                programs: pass.programs.map(name => this.#program(name, pass.draws === "vertices" ? bakedOutputs : [])),
                inputs: await this.#loadInputs(pass.textures),
                uniforms: new Map(Object.entries(pass.uniforms)),
                transformsClip: pass.clip_transform.some((value, index) => value !== (index % 5 ? 0 : 1)),
            });
        }
        // The first frame reads a buffer before any pass has made its mipmaps.
        for (const pass of plan.passes.filter(({mipmaps}) => mipmaps)) {
            const frames = this.#targetsNamed(pass.target);
            if (frames[0]?.planned.format.endsWith("32F")) {
                context.requireExtension("OES_texture_float_linear");
            }
            frames.forEach(target => target.makeMipmaps());
        }
        /** @type {Level[][]} */
        const levels = context.store.at(playable.levels);
        for (const [index, {surface, far_surface}] of plan.draws.entries()) {
            this.#levels[index] = await Promise.all(levels[index].map(async ({mesh, maps, first_light_list}, far) => ({
                vertices: new VertexArray(context, context.store.at(mesh)),
                maps: await loadTextures(context, maps),
                surface: far ? far_surface : surface,
                firstLightList: [first_light_list],
            })));
        }
        this.#passes.filter(({pass}) => pass.draws === "vertices").forEach(loaded => this.#bake(loaded));
    }

    /** @param {LoadedPass} loaded */
    #bake(loaded) {
        this.#beginFrame(this.moments[0], this.moments[0].seconds);
        this.picture.begin().bind();
        this.#levels.forEach((levels, index) => levels.forEach(level => {
            const program = loaded.programs[level.surface];
            if (program) {
                this.#use(program, loaded, this.moments[0].byDraw[index], level);
                level.vertices.bake();
            }
        }));
    }

    /**
     * @param {string | null} name
     * @param {string[]} captured
     */
    #program(name, captured) {
        const {gl, store} = this.context;
        const files = this.plan.programs.find(program => program.name === name);
        if (!files) {
            return null;
        }
        const [vertex, fragment] = [files.vertex, files.fragment].map(file => this.playable.sources[file]);
        return this.context.shared(["program", vertex, fragment],
            () => new Program(gl, store.at(vertex), store.at(fragment), captured));
    }

    /** @param {PassInput[]} inputs */
    async #loadInputs(inputs) {
        const {context} = this;
        const images = inputs.flatMap(input => "image" in input ? [[input.sampler, {
            ...input, ...this.playable.images[input.image], flip: input.flip, format: input.srgb ? "SRGB8_ALPHA8" : "RGBA8",
        }]] : []);
        const bindings = await loadTextures(context, Object.fromEntries(images));
        for (const input of inputs) {
            if ("target" in input) {
                if (input.target === this.plan.targets[0].name) {
                    throw new Error(`${input.sampler} reads the picture itself, which this player cannot sample`);
                }
                const frames = this.#targetsNamed(input.target);
                const {format, filter} = frames[0].planned;
                const {layer} = input;
                const sampler = samplerFor(context, format, layer === "depth" ? {filter: "nearest"} : {filter, ...input});
                bindings.set(input.sampler, () => {
                    const {depth, layers} = frames[input.frames_ago];
                    const texture = layer === "depth" ? /** @type {WebGLTexture} */ (depth) : layers[layer];
                    return {kind: context.gl.TEXTURE_2D, texture, sampler};
                });
            }
        }
        return bindings;
    }

    /** @param {string} name */
    #targetsNamed(name) {
        return this.#targets.get(name) ?? [];
    }
}
