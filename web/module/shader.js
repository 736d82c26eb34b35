// An image shader that draws in an engine's own context. shader.d.ts says what it promises.
/** @import {Playable, Store} from "../player/format.js" */
/** @import {Frame} from "./types.js" */
import {Context} from "../player/context.js";
import {Runner} from "../player/runner.js";
import {frameNumberAt, framesPerSecond, suppliedUniforms} from "../player/supplied.js";
import {BorrowedContext} from "./borrowed.js";
import {Viewport} from "./viewport.js";

/**
 * @param {string} name
 * @param {any} value A number, a boolean, a list of them, or a vector, colour or matrix with toArray().
 * @param {number[]} lengths That it may have.
 * @returns {number[]}
 */
function numbersIn(name, value, lengths) {
    const items = typeof value === "object" ? Array.from(value?.toArray?.() ?? value ?? []) : [value];
    const numbers = items.map(item => typeof item === "boolean" ? Number(item) : item);
    if (!lengths.includes(numbers.length) || !numbers.every(Number.isFinite)) {
        throw new TypeError(`${name} takes ${[...new Set(lengths)].join(" or ")} finite number(s), not ${items.join(", ") || value}`);
    }
    return numbers;
}

export class Shader {
    #borrowed;
    #runner;
    #viewport;
    /** @type {Map<string, number[]>} */
    #exported;
    /** @type {{width: number, height: number, time: number, frame: number, step: number} | undefined} */
    #last;
    #isDisposed = false;

    /**
     * @param {WebGL2RenderingContext} gl
     * @param {Store} store
     * @param {Playable} playable
     */
    static async load(gl, store, playable) {
        if (typeof gl?.texImage3D !== "function" || gl.isContextLost()) {
            throw new TypeError("createShader needs a WebGL2RenderingContext that is not lost");
        }
        const shader = new Shader(gl, store, playable);
        try {
            await shader.#runner.load();
        } catch (error) {
            shader.dispose();
            throw error;
        }
        return shader;
    }

    /**
     * @param {WebGL2RenderingContext} gl
     * @param {Store} store
     * @param {Playable} playable
     */
    constructor(gl, store, playable) {
        const borrowed = this.#borrowed = new BorrowedContext(gl);
        this.#runner = new Runner(new Context(store, borrowed.gl, work => borrowed.guarded(work)), playable);
        this.#viewport = new Viewport(this.#runner);
        this.#exported = new Map(Object.entries(store.at(playable.moments[0]).uniforms));
    }

    /** The buffers that hold half floats on this device, which cannot filter whole ones. */
    get halfFloatBuffers() {
        return [...this.#runner.halved];
    }

    /** @param {Frame} [frame] */
    draw({time = this.#last ? this.#last.time + 1 / framesPerSecond : 0, mouse = [0, 0], uniforms = {}} = {}) {
        const runner = this.#runner;
        const {gl} = this.#borrowed;
        if (this.#isDisposed) {
            throw new Error("the shader has been disposed of");
        }
        const [seconds] = numbersIn("time", time, [1]);
        const [mouseX, mouseY, clickX = mouseX, clickY = 0 - mouseY] = numbersIn("mouse", mouse, [2, 4]);
        const given = this.#byProgramNames(uniforms);
        const [x, y, width, height] = gl.getParameter(gl.VIEWPORT) ?? [];
        if (gl.isContextLost() || width * height === 0) {
            return;
        }
        const framebuffer = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
        this.#borrowed.guarded(() => {
            const now = this.#last = this.#moveTo(width, height, seconds);
            const supplied = suppliedUniforms(runner.playable.supplied, {...now, mouse: [mouseX, mouseY, clickX, clickY]});
            const valueOf = (/** @type {string} */ name) => given.get(name) ?? supplied.get(name) ?? this.#exported.get(name);
            this.#viewport.fill(framebuffer, [x, y, width, height],
                picture => runner.passes.forEach(loaded => runner.run(loaded, picture, valueOf)));
        });
    }

    dispose() {
        this.#isDisposed = true;
        this.#borrowed.dispose();
    }

    /**
     * Buffers that feed back take one step for each new time. Catching up with the clock would leave a slow device
     * ever further behind.
     * @param {number} width
     * @param {number} height
     * @param {number} time
     */
    #moveTo(width, height, time) {
        const runner = this.#runner;
        const last = this.#last;
        const now = {width, height, time, frame: runner.carriesState ? 0 : frameNumberAt(time), step: 1 / framesPerSecond};
        if (last?.width !== width || last.height !== height || (runner.carriesState && time < last.time)) {
            this.#last = undefined;  // The targets are gone, even if the new ones cannot be made.
            runner.resize(now);
            return now;
        }
        if (time === last.time) {
            return last;
        }
        runner.advance();
        return runner.carriesState ? {...now, frame: last.frame + 1, step: time - last.time} : now;
    }

    /** @param {object} uniforms */
    #byProgramNames(uniforms) {
        const {parameters} = this.#runner.playable;
        return new Map(Object.entries(uniforms).filter(([, value]) => value !== undefined).map(([name, value]) => {
            if (!Object.hasOwn(parameters, name)) {
                throw new TypeError(`the shader has no uniform ${name} to set; it has ${Object.keys(parameters).join(", ") || "none"}`);
            }
            const length = this.#exported.get(parameters[name])?.length ?? 1;
            const numbers = numbersIn(name, value, [1, length]);
            return [parameters[name], numbers.length === length ? numbers : Array(length).fill(numbers[0])];
        }));
    }
}
