/** @import {Store} from "./format.js" */

/** A WebGL 2 context, and the objects that its players share. */
export class Context {
    /** @type {Map<string, any>} */
    #shared = new Map();

    /**
     * @param {Store} store
     * @param {WebGL2RenderingContext} gl
     * @param {<T>(work: () => T) => T} guarded Runs calls that change the state, which may be another's to keep.
     */
    constructor(store, gl, guarded = work => work()) {
        this.store = store;
        this.gl = gl;
        this.guarded = guarded;
    }

    /**
     * Calls `make` only the first time that it is given this key.
     * @template T
     * @param {unknown[]} key
     * @param {() => T} make
     * @returns {T}
     */
    shared(key, make) {
        const name = key.join(" ");
        if (!this.#shared.has(name)) {
            this.#shared.set(name, make());
        }
        return this.#shared.get(name);
    }

    /** @param {string} name */
    requireExtension(name) {
        if (!this.gl.getExtension(name)) {
            throw new Error(`this browser lacks the extension ${name}`);
        }
    }
}
