// A context that a page makes for itself.

export function createGl(canvas = document.createElement("canvas")) {
    const gl = canvas.getContext("webgl2", {alpha: false, antialias: false, depth: false, powerPreference: "high-performance"});
    if (!gl) {
        throw new Error("this browser gives the page no WebGL 2");
    }
    // GLSL ES has no other way to ask for the fine derivatives that share=quad needs.
    gl.hint(gl.FRAGMENT_SHADER_DERIVATIVE_HINT, gl.NICEST);
    return gl;
}

/**
 * Asking waits for the device, so this is not for every frame.
 * @param {WebGL2RenderingContext} gl
 */
export function checkErrors(gl) {
    const error = gl.getError();
    if (error !== gl.NO_ERROR) {
        while (gl.getError() !== gl.NO_ERROR) {
            // Any others must not be blamed on the next player.
        }
        throw new Error(error === gl.OUT_OF_MEMORY ? "the device has too little memory"
            : `WebGL refused a call with error 0x${error.toString(16)}; the browser's console says why`);
    }
}
