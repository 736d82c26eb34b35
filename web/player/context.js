/** @import {Store} from "./format.js" */

/** A WebGL 2 context that draws off the screen, and the objects that its players share. */
export class Context {
    /** @type {Map<string, any>} */
    #shared = new Map();

    /** @param {Store} store */
    constructor(store) {
        this.store = store;
        this.canvas = document.createElement("canvas");
        const gl = this.canvas.getContext("webgl2", {antialias: false, powerPreference: "high-performance"});
        if (!gl) {
            throw new Error("this browser gives the page no WebGL 2");
        }
        this.gl = gl;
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

    /** Asking waits for the device, so this is not for every frame. */
    checkErrors() {
        const {gl} = this;
        const error = gl.getError();
        if (error !== gl.NO_ERROR) {
            while (gl.getError() !== gl.NO_ERROR) {
                // Any others must not be blamed on the next player.
            }
            throw new Error(error === gl.OUT_OF_MEMORY ? "the device has too little memory"
                : `WebGL refused a call with error 0x${error.toString(16)}; the browser's console says why`);
        }
    }
}
