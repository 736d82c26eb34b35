/** The numbers of a vector, a matrix by columns, or an array. three.js's vectors, colours and matrices will do. */
export type Numbers = ArrayLike<number | boolean> | {toArray(): ArrayLike<number>};

export interface Frame {
    /**
     * In seconds. Without it, 0 at first, and then 1/60 after the last draw.
     * Buffers that feed back take one step for each new time. They start again if it goes back, or if the size changes.
     */
    time?: number;
    /** x and y in pixels from the viewport's bottom left, with the button held; or all four of iMouse. Without it, zeros. */
    mouse?: Numbers;
    /** They hold for this draw only. */
    uniforms?: Uniforms;
}

export interface Shader {
    /**
     * Fills the current viewport of the bound framebuffer, whatever the scissor, masks, blending and tests.
     * It leaves the context's state as it found it, and writes no depth or stencil.
     */
    draw(frame?: Frame): void;
    /** Deletes its programs, textures and framebuffers. */
    dispose(): void;
    /** The buffers that hold half floats on this device, which cannot filter whole ones. */
    readonly halfFloatBuffers: string[];
}

/** Compiles the shader and uploads its textures. Call it again after a lost context is restored. */
export function createShader(gl: WebGL2RenderingContext): Promise<Shader>;

/** The shader's own uniforms. One number fills every component. */
export interface Uniforms {
}
