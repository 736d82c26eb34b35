// Plays the moments of a scene or an image shader into a picture of its own.
/** @import {Context} from "./context.js" */
/** @import {Level, Moment, Pass, Playable, Size} from "./format.js" */
/** @import {Program} from "./program.js" */
/** @import {Bindings, LoadedPass, Surface, ValueOf} from "./runner.js" */
import {VertexArray, bakedOutputs} from "./meshes.js";
import {checkErrors} from "./own-context.js";
import {Picture} from "./picture.js";
import {Runner} from "./runner.js";
import {clipTransformOf} from "./sizes.js";
import {frameNumberAt, framesPerSecond, suppliedUniforms} from "./supplied.js";
import {loadTextures} from "./textures.js";
import {matrixProduct, uniformsByDraw} from "./uniforms.js";

/**
 * @typedef {{vertices: VertexArray, maps: Bindings, surface: number, firstLightList: number[]}} LoadedLevel
 * @typedef {Moment & {lightBytes: Uint8Array, byDraw: Map<string, number[]>[]}} LoadedMoment
 */

export class Player {
    /** @type {LoadedLevel[][]} */
    #levels = [];
    /** @type {Map<string, number[]>} */
    #supplied = new Map();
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
        checkErrors(context.gl);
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
        this.runner = new Runner(context, playable);
        /** @type {LoadedMoment[]} */
        this.moments = playable.moments.map(place => context.shared(["moment", playable.moments[0], place], () => ({
            ...store.at(place),
            lightBytes: store.bytes(store.at(place).lights),
            byDraw: uniformsByDraw(store.at(place), store.at(playable.moments[0])),
        })));
        this.lightBuffer = context.shared(["lights"], () => gl.createBuffer());
        this.mouse = playable.mouse;

        const planned = {...this.runner.plan.targets[0], format: playable.srgb ? "SRGB8_ALPHA8" : "RGBA8"};
        this.size = {width: planned.width, height: planned.height};
        this.picture = context.shared(["picture", planned.format, planned.depth], () => new Picture(context, planned, samples));
    }

    /**
     * Only for a player that shares its context with no other.
     * @param {Size} size
     */
    resize(size) {
        if (size.width !== this.size.width || size.height !== this.size.height) {
            this.size = size;
            this.picture.resize(size);
            this.restart();
        }
    }

    /** Clears the buffers, so that time can start again. */
    restart() {
        this.runner.resize(this.size);
        this.#latestFrame = -1;
    }

    /**
     * Draws only this much of each pass, and waits for it. The buffers then need a restart().
     * @param {Size} size
     */
    drawCorner({width, height}) {
        const {gl} = this.context;
        gl.enable(gl.SCISSOR_TEST);
        gl.scissor(0, 0, width, height);
        this.draw(0, 0);
        gl.disable(gl.SCISSOR_TEST);
        this.picture.finish();
    }

    /**
     * Buffers that feed back must run through every earlier frame. This runs one, if one is missing.
     * @param {number} seconds
     * @returns {boolean} Whether it did.
     */
    catchUpOneFrame(seconds) {
        if (!this.runner.carriesState || this.#latestFrame + 1 >= frameNumberAt(seconds)) {
            return false;
        }
        this.#runFrame(this.moments[0], (this.#latestFrame + 1) / framesPerSecond, pass => pass.carries_state);
        return true;
    }

    /**
     * Draws into `picture`. Drawing a frame again gives the same picture.
     * @param {number} index Of a moment.
     */
    draw(index, seconds = this.moments[index].seconds) {
        this.#runFrame(this.moments[index], seconds, pass => pass.draws !== "vertices");
        this.picture.end();
    }

    /**
     * @param {LoadedMoment} moment
     * @param {number} seconds
     * @param {(pass: Pass) => boolean} isWanted
     */
    #runFrame(moment, seconds, isWanted) {
        if (frameNumberAt(seconds) !== this.#latestFrame) {
            this.#latestFrame = frameNumberAt(seconds);
            this.runner.advance();
        }
        const picture = this.#beginFrame(moment, seconds);
        for (const loaded of this.runner.passes.filter(({pass}) => isWanted(pass))) {
            this.runner.run(loaded, picture, this.#uniformsOf(loaded.pass, moment.byDraw[0]),
                target => this.#drawMeshes(loaded, moment, target));
        }
    }

    /**
     * @param {LoadedMoment} moment
     * @param {number} time
     */
    #beginFrame(moment, time) {
        const {gl} = this.context;
        this.#supplied = suppliedUniforms(this.playable.supplied,
            {...this.size, time, frame: frameNumberAt(time), step: 1 / framesPerSecond, mouse: this.mouse});
        gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, this.lightBuffer);
        gl.bufferData(gl.UNIFORM_BUFFER, moment.lightBytes, gl.STREAM_DRAW);
        return this.picture.begin();
    }

    /**
     * @param {LoadedPass} loaded
     * @param {LoadedMoment} moment
     * @param {Surface} target
     */
    #drawMeshes(loaded, moment, target) {
        const {gl} = this.context;
        const {pass, programs} = loaded;
        for (const draw of moment.order) {
            const level = this.#levels[draw.index][draw.far ? 1 : 0];
            const program = programs[level.surface];
            if (program) {
                this.runner.use(program, loaded, this.#uniformsOf(pass, moment.byDraw[draw.index], level), level.maps);
                target.enableLayers(program.outputs);
                gl.frontFace(draw.mirrored ? gl.CW : gl.CCW);
                const culledFaces = draw.cull_back_faces ? [gl.BACK] : pass.blend === "off" ? [gl.NONE] : [gl.FRONT, gl.BACK];
                culledFaces.forEach(face => this.#drawBlended(level.vertices, face, pass, program));
            }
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
     * @param {Pass} pass
     * @param {Map<string, number[]>} uniforms Of the draw.
     * @param {LoadedLevel} [level]
     * @returns {ValueOf}
     */
    #uniformsOf(pass, uniforms, level) {
        return name => {
            if (level && name === "firstLightList") {
                return level.firstLightList;
            }
            const values = this.#supplied.get(name) ?? uniforms.get(name);
            return values && name === "clipFromObject" && pass.lattice_spacing > 0
                ? matrixProduct(clipTransformOf(pass, this.size, this.runner.sizes), values) : values;
        };
    }

    async #load() {
        const {context, runner} = this;
        await runner.load(bakedOutputs);
        runner.resize(this.size);
        /** @type {Level[][]} */
        const levels = context.store.at(this.playable.levels);
        for (const [index, {surface, far_surface}] of runner.plan.draws.entries()) {
            this.#levels[index] = await Promise.all(levels[index].map(async ({mesh, maps, first_light_list}, far) => ({
                vertices: new VertexArray(context, context.store.at(mesh)),
                maps: await loadTextures(context, maps),
                surface: far ? far_surface : surface,
                firstLightList: [first_light_list],
            })));
        }
        runner.passes.filter(({pass}) => pass.draws === "vertices").forEach(loaded => this.#bake(loaded));
    }

    /** @param {LoadedPass} loaded */
    #bake(loaded) {
        const [moment] = this.moments;
        this.#beginFrame(moment, moment.seconds).bind();
        this.#levels.forEach((levels, index) => levels.forEach(level => {
            const program = loaded.programs[level.surface];
            if (program) {
                this.runner.use(program, loaded, this.#uniformsOf(loaded.pass, moment.byDraw[index], level), level.maps);
                level.vertices.bake();
            }
        }));
    }
}
