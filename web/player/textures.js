/** @import {Context} from "./context.js" */
/** @import {Sampling, TextureData} from "./format.js" */

/** @typedef {{kind: number, texture: WebGLTexture}} Texture */
/** @typedef {Texture & {sampler: WebGLSampler}} Binding */

/**
 * The internal format, format and type that texImage2D() takes, and the array for that type.
 * @param {Context} context
 * @param {string} name
 */
export function texelFormat(context, name) {
    const {gl} = context;
    const RGBA16_EXT = 0x805b;
    if (name === "RGBA16") {
        context.requireExtension("EXT_texture_norm16");
    }
    /** @type {Record<string, [number, number, number, new (bytes: ArrayBuffer) => ArrayBufferView]>} */
    const formats = {
        R8: [gl.R8, gl.RED, gl.UNSIGNED_BYTE, Uint8Array],
        RGBA8: [gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array],
        SRGB8_ALPHA8: [gl.SRGB8_ALPHA8, gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array],
        RGB10_A2: [gl.RGB10_A2, gl.RGBA, gl.UNSIGNED_INT_2_10_10_10_REV, Uint32Array],
        RGBA16: [RGBA16_EXT, gl.RGBA, gl.UNSIGNED_SHORT, Uint16Array],
        RGBA16UI: [gl.RGBA16UI, gl.RGBA_INTEGER, gl.UNSIGNED_SHORT, Uint16Array],
        RGB16F: [gl.RGB16F, gl.RGB, gl.HALF_FLOAT, Uint16Array],
        RGBA16F: [gl.RGBA16F, gl.RGBA, gl.HALF_FLOAT, Uint16Array],
        RGBA32F: [gl.RGBA32F, gl.RGBA, gl.FLOAT, Float32Array],
        R32F: [gl.R32F, gl.RED, gl.FLOAT, Float32Array],
        DEPTH_COMPONENT24: [gl.DEPTH_COMPONENT24, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT, Uint32Array],
    };
    return formats[name];
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {{width: number, height: number}} size
 */
export function requireTextureSize(gl, {width, height}) {
    const most = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    if (Math.max(width, height) > most) {
        throw new Error(`a texture of ${width}x${height} is past this device's limit of ${most} a side`);
    }
}

/** @param {WebGL2RenderingContext} gl */
export function resetUnpacking(gl) {
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    for (const name of /** @type {const} */ (["ROW_LENGTH", "IMAGE_HEIGHT", "SKIP_PIXELS", "SKIP_ROWS", "SKIP_IMAGES",
        "FLIP_Y_WEBGL", "PREMULTIPLY_ALPHA_WEBGL", "COLORSPACE_CONVERSION_WEBGL"])) {
        gl.pixelStorei(gl[`UNPACK_${name}`], 0);
    }
}

/**
 * @param {Context} context
 * @param {TextureData} data
 */
async function loadTexture(context, data) {
    requireTextureSize(context.gl, data);
    const levels = data.levels.map(place => context.store.bytes(place));
    const bitmaps = await Promise.all((data.kind === "png" ? levels : []).map(png => createImageBitmap(
        new Blob([png], {type: "image/png"}),
        {premultiplyAlpha: "none", colorSpaceConversion: "none", ...(data.flip && {imageOrientation: "flipY"})})));
    return context.guarded(() => uploadTexture(context, data, levels, bitmaps));
}

/**
 * @param {Context} context
 * @param {TextureData} data
 * @param {Uint8Array<ArrayBuffer>[]} levels
 * @param {ImageBitmap[]} bitmaps A PNG's levels.
 * @returns {Texture}
 */
function uploadTexture(context, data, levels, bitmaps) {
    const {gl} = context;
    const {width, height} = data;
    const [internal, format, type, Texels] = texelFormat(context, data.format);
    const kind = data.kind === "cube" ? gl.TEXTURE_CUBE_MAP : data.kind === "3d" ? gl.TEXTURE_3D : gl.TEXTURE_2D;
    const texture = gl.createTexture();
    gl.bindTexture(kind, texture);
    resetUnpacking(gl);
    if (data.kind === "png") {
        bitmaps.forEach((bitmap, level) => {
            gl.texImage2D(kind, level, internal, format, type, bitmap);
            bitmap.close();
        });
        return {kind, texture};
    }
    if (kind === gl.TEXTURE_3D) {
        gl.texImage3D(kind, 0, internal, width, height, levels[0].length / (4 * width * height), 0, format, type, levels[0]);
    } else {
        const faces = kind === gl.TEXTURE_CUBE_MAP ? 6 : 1;
        levels.forEach((bytes, level) => {
            for (let face = 0; face < faces; ++face) {
                const texels = new Texels(bytes.buffer.slice(face * bytes.length / faces, (face + 1) * bytes.length / faces));
                const target = faces === 6 ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + face : kind;
                gl.texImage2D(target, level, internal, Math.max(width >> level, 1), Math.max(height >> level, 1), 0, format, type, texels);
            }
        });
    }
    if (data.filter === "mipmap" && data.format !== "RGB16F") {
        gl.generateMipmap(kind);
    }
    return {kind, texture};
}

/**
 * @param {Context} context
 * @param {Sampling} sampling
 */
export function samplerFor(context, {filter = "linear", magnify = filter, wrap = "clamp", wrap_v = wrap, compare = false, nearest_mipmaps = false}) {
    const {gl} = context;
    return context.shared(["sampler", filter, magnify, wrap, wrap_v, compare, nearest_mipmaps], () => {
        const filters = {nearest: gl.NEAREST, linear: gl.LINEAR, mipmap: nearest_mipmaps ? gl.NEAREST_MIPMAP_NEAREST : gl.LINEAR_MIPMAP_LINEAR};
        const wraps = {repeat: gl.REPEAT, clamp: gl.CLAMP_TO_EDGE, mirror: gl.MIRRORED_REPEAT};
        const sampler = gl.createSampler();
        gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, filters[filter]);
        gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, magnify === "nearest" || nearest_mipmaps ? gl.NEAREST : gl.LINEAR);
        gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_S, wraps[wrap]);
        gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_T, wraps[wrap_v]);
        gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_R, wraps[wrap]);
        gl.samplerParameteri(sampler, gl.TEXTURE_COMPARE_MODE, compare ? gl.COMPARE_REF_TO_TEXTURE : gl.NONE);
        return sampler;
    });
}

/**
 * @param {Context} context
 * @param {Record<string, TextureData>} textures By sampler.
 * @returns {Promise<Map<string, () => Binding>>}
 */
export async function loadTextures(context, textures) {
    const bindings = new Map();
    for (const [name, data] of Object.entries(textures)) {
        const key = ["texture", data.levels, data.kind, data.format, data.flip, data.filter === "mipmap"];
        const texture = await context.shared(key, () => loadTexture(context, data));
        const binding = {...texture, sampler: samplerFor(context, data)};
        bindings.set(name, () => binding);
    }
    return bindings;
}
