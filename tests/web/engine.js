// Runs in the browser, and calls an exported shader.js as engines would.

/**
 * @param {string} folder
 * @param {WebGL2RenderingContext} gl
 * @returns {Promise<import("../../web/module/types.js").Shader>}
 */
async function shaderIn(folder, gl) {
    return (await import(`/${folder}/shader.js`)).createShader(gl);
}

function newContext() {
    const canvas = Object.assign(document.createElement("canvas"), {width: 64, height: 64});
    return /** @type {WebGL2RenderingContext} */ (canvas.getContext("webgl2"));
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {ArrayLike<number>} rectangle
 */
function pixelsOf(gl, rectangle) {
    const pixels = new Uint8Array(4 * rectangle[2] * rectangle[3]);
    gl.readPixels(rectangle[0], rectangle[1], rectangle[2], rectangle[3], gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
}

/**
 * The viewport as an opaque PNG.
 * @param {WebGL2RenderingContext} gl
 */
function pictureOf(gl) {
    const viewport = gl.getParameter(gl.VIEWPORT);
    const [, , width, height] = viewport;
    const rows = pixelsOf(gl, viewport).map((level, index) => index % 4 === 3 ? 255 : level);
    const canvas = Object.assign(document.createElement("canvas"), {width, height});
    for (let y = 0; y < height; ++y) {
        const row = new Uint8ClampedArray(rows.subarray(4 * width * y, 4 * width * (y + 1)));
        canvas.getContext("2d")?.putImageData(new ImageData(row, width), 0, height - 1 - y);
    }
    return canvas.toDataURL();
}

/**
 * All that getParameter() knows, found from the context's own constants, and each unit's textures and sampler.
 * @param {any} gl
 */
function stateOf(gl) {
    const state = new Map([["error", gl.getError()]]);
    const keep = (/** @type {string} */ key, /** @type {any} */ value) => state.set(key, value?.join?.() ?? value);
    // Asking for a constant that is no parameter would fill the console.
    const parameter = /_BINDING|^(ACTIVE_TEXTURE|BLEND|COLOR_(CLEAR|WRITE)|CULL_FACE|CURRENT_PROGRAM|DEPTH_(CLEAR|FUNC|RANGE|TEST|WRITE)|DITHER|DRAW_BUFFER[0-3]$|FRONT_FACE|(UN)?PACK_|POLYGON_OFFSET|RASTERIZER|READ_BUFFER|SAMPLE_(ALPHA|COVERAGE)|SCISSOR|STENCIL_(BACK_)?(TEST|FUNC|REF|WRITE|FAIL|CLEAR)|TRANSFORM_FEEDBACK_(ACTIVE|PAUSED)|VIEWPORT)/;
    for (const name in gl) {
        if (parameter.test(name) && !/^MAX_|VERTEX_ATTRIB|UNIFORM_BLOCK/.test(name)) {
            keep(name, gl.getParameter(gl[name]));
        }
    }
    for (let unit = 0; unit < 8; ++unit) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        for (const name of ["TEXTURE_BINDING_2D", "TEXTURE_BINDING_3D", "TEXTURE_BINDING_CUBE_MAP", "SAMPLER_BINDING"]) {
            keep(`${name} ${unit}`, gl.getParameter(gl[name]));
        }
    }
    gl.activeTexture(state.get("ACTIVE_TEXTURE"));
    return state.set("uniform block", gl.getIndexedParameter(gl.UNIFORM_BUFFER_BINDING, 0));
}

/**
 * Adds to `changed` the state that the work changes.
 * @template T
 * @param {WebGL2RenderingContext} gl
 * @param {string[]} changed
 * @param {() => T} work
 */
async function watching(gl, changed, work) {
    const before = stateOf(gl);
    const result = await work();
    stateOf(gl).forEach((value, name) => value === before.get(name) || changed.push(name));
    return result;
}

/**
 * Behind a scene at each size, and then as the texture of a square that fills the last.
 * @param {string} folder
 * @param {number[]} times
 * @param {number[][]} sizes
 */
export async function drawInThree(folder, times, sizes) {
    const url = "/node_modules/three/build/three.module.js";
    const THREE = await import(url);
    const renderer = Object.assign(new THREE.WebGLRenderer({antialias: true, reversedDepthBuffer: true}), {autoClear: false});
    const gl = renderer.getContext();
    const target = new THREE.WebGLRenderTarget(...sizes[sizes.length - 1], {colorSpace: THREE.SRGBColorSpace});
    const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
    const square = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({map: target.texture}));
    const glass = new THREE.Mesh(square.geometry, new THREE.MeshBasicMaterial({transparent: true, opacity: 0}));
    /** @type {string[]} */
    const changed = [];
    const shader = await watching(gl, changed, () => shaderIn(folder, gl));
    const drawFrames = () => watching(gl, changed, () => times.forEach(time => shader.draw({time})));

    const backgrounds = [];
    for (const size of sizes) {
        renderer.setSize(...size);
        renderer.render(glass, camera);
        await drawFrames();
        renderer.render(glass, camera);
        backgrounds.push(pictureOf(gl));
    }
    renderer.setRenderTarget(target);
    await drawFrames();
    renderer.setRenderTarget(null);
    renderer.clear();
    renderer.render(square, camera);
    const texture = pictureOf(gl);
    shader.dispose();
    renderer.forceContextLoss();
    if (changed.length > 0) {
        throw new Error(`it changed ${changed}`);
    }
    return {backgrounds, texture};
}

/**
 * Sets all that it can against a draw or an upload. The framebuffer is 64x96, and each of its bytes is 1.
 * @param {WebGL2RenderingContext} gl
 */
function disorder(gl) {
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    for (const [attachment, format] of [[gl.COLOR_ATTACHMENT0, gl.RGBA8], [gl.COLOR_ATTACHMENT1, gl.RGBA8], [gl.DEPTH_STENCIL_ATTACHMENT, gl.DEPTH24_STENCIL8]]) {
        const buffer = gl.createRenderbuffer();
        gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
        gl.renderbufferStorage(gl.RENDERBUFFER, format, 64, 96);
        gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
    }
    gl.drawBuffers([gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1]);
    gl.clearColor(1 / 255, 1 / 255, 1 / 255, 1 / 255);
    gl.clearDepth(0);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.createFramebuffer());
    [gl.BLEND, gl.CULL_FACE, gl.DEPTH_TEST, gl.POLYGON_OFFSET_FILL, gl.RASTERIZER_DISCARD, gl.SAMPLE_ALPHA_TO_COVERAGE,
        gl.SAMPLE_COVERAGE, gl.SCISSOR_TEST, gl.STENCIL_TEST].forEach(feature => gl.enable(feature));
    gl.blendFunc(gl.ZERO, gl.ONE);
    gl.cullFace(gl.FRONT_AND_BACK);
    gl.depthFunc(gl.NEVER);
    gl.depthMask(false);
    gl.depthRange(1, 1);
    gl.polygonOffset(0, 1e8);
    gl.scissor(0, 0, 1, 1);
    gl.stencilFunc(gl.NEVER, 0, 1);
    gl.colorMask(false, true, false, false);
    for (const name of [gl.UNPACK_ALIGNMENT, gl.UNPACK_ROW_LENGTH, gl.UNPACK_IMAGE_HEIGHT, gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_ROWS,
        gl.UNPACK_SKIP_IMAGES, gl.UNPACK_FLIP_Y_WEBGL, gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL]) {
        gl.pixelStorei(name, 8);
    }
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.createBuffer());
    for (let unit = 0; unit < 6; ++unit) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        [gl.TEXTURE_2D, gl.TEXTURE_3D, gl.TEXTURE_CUBE_MAP].forEach(kind => gl.bindTexture(kind, gl.createTexture()));
        gl.bindSampler(unit, gl.createSampler());
    }
    for (const vertices of [null, gl.createVertexArray()]) {
        gl.bindVertexArray(vertices);
        gl.enableVertexAttribArray(3);
    }
    const program = gl.createProgram();
    for (const stage of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER]) {
        const shader = /** @type {WebGLShader} */ (gl.createShader(stage));
        gl.shaderSource(shader, `#version 300 es\nvoid main() { ${stage === gl.VERTEX_SHADER ? "gl_Position = vec4(0);" : ""} }`);
        gl.compileShader(shader);
        gl.attachShader(program, shader);
    }
    gl.transformFeedbackVaryings(program, ["gl_Position"], gl.INTERLEAVED_ATTRIBS);
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.createBuffer());
    gl.beginTransformFeedback(gl.POINTS);
}

/**
 * @param {string} folder
 * @param {number[]} times
 * @param {[number, number, number, number]} viewport
 */
export async function drawInDisorder(folder, times, viewport) {
    /** @type {any} */
    const gl = newContext();
    disorder(gl);
    const live = new Set();
    for (const name in gl) {
        if (/^(create|delete)/.test(name)) {
            const original = gl[name].bind(gl);
            gl[name] = (/** @type {unknown} */ value) => {
                const made = original(value);
                return made ? live.add(made) && made : live.delete(value);
            };
        }
    }
    /** @type {string[]} */
    const changed = [];
    const shader = await watching(gl, changed, () => shaderIn(folder, gl));
    gl.viewport(viewport[0], viewport[1], 9, 9);
    shader.draw({time: 9});
    gl.viewport(...viewport);
    await watching(gl, changed, () => times.forEach(time => shader.draw({time})));
    await watching(gl, changed, () => shader.dispose());

    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING));
    const written = (/** @type {number[]} */ rectangle) => pixelsOf(gl, rectangle).filter(level => level !== 1).length;
    const outcome = {picture: pictureOf(gl), changed, spilled: written([0, 0, 64, 96]) - written(viewport), leaked: live.size};
    gl.getExtension("WEBGL_lose_context").loseContext();
    return outcome;
}

/**
 * @param {string} folder
 * @param {object[]} frames
 * @param {string} [lacking] An extension.
 */
export async function drawPlainly(folder, frames, lacking) {
    const gl = newContext();
    const getExtension = gl.getExtension.bind(gl);
    Object.assign(gl, {getExtension: (/** @type {string} */ name) => name === lacking ? null : getExtension(name)});
    const shader = await shaderIn(folder, gl);
    const pictures = frames.map(frame => {
        shader.draw(frame);
        return pictureOf(gl);
    });
    return {pictures, halfFloatBuffers: shader.halfFloatBuffers};
}

/**
 * One pixel of a framebuffer of floats, from a viewport at its corner and from one further in.
 * @param {string} folder
 */
export async function drawInFloats(folder) {
    const gl = newContext();
    gl.getExtension("EXT_color_buffer_float");
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32F, 2, 2);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    const shader = await shaderIn(folder, gl);
    return [0, 1].map(corner => {
        const pixel = new Float32Array(4);
        gl.viewport(corner, corner, 1, 1);
        shader.draw();
        gl.readPixels(corner, corner, 1, 1, gl.RGBA, gl.FLOAT, pixel);
        return [...pixel];
    });
}

/**
 * Of the page's own canvas, once its animation has drawn.
 * @param {number[][]} places
 */
export async function nextFramesPixels(places) {
    await new Promise(requestAnimationFrame);
    const gl = /** @type {WebGL2RenderingContext} */ (document.querySelector("canvas")?.getContext("webgl2"));
    return places.map(place => [...pixelsOf(gl, [...place, 1, 1])]);
}

/**
 * @typedef {object} Stage A camera that looks at the origin, and where a mesh stands.
 * @property {number[]} size
 * @property {number[]} eye
 * @property {number} fov
 * @property {number[]} translation
 * @property {number} turn About Y, in degrees.
 * @property {number[]} scale
 * @property {number} time
 */

/**
 * Draws a torus with a ShaderMaterial, and gives the torus as an OBJ file.
 * @param {{vertexShader: string, fragmentShader: string}} shaders
 * @param {Stage} stage
 */
export async function drawMaterial(shaders, stage) {
    const url = "/node_modules/three/build/three.module.js";
    const THREE = await import(url);
    const renderer = new THREE.WebGLRenderer();
    renderer.setSize(...stage.size);
    const camera = new THREE.PerspectiveCamera(stage.fov, stage.size[0] / stage.size[1], 1, 20);
    camera.position.set(...stage.eye);
    camera.lookAt(0, 0, 0);
    const picture = await new THREE.TextureLoader().loadAsync("/picture.png");
    picture.wrapS = picture.wrapT = THREE.RepeatWrapping;
    const geometry = new THREE.TorusGeometry(1, 0.4, 24, 64).toNonIndexed();
    const uniforms = {time: {value: stage.time}, picture: {value: picture}};
    const mesh = new THREE.Mesh(geometry, new THREE.ShaderMaterial({...shaders, uniforms}));
    mesh.position.set(...stage.translation);
    mesh.rotation.y = THREE.MathUtils.degToRad(stage.turn);
    mesh.scale.set(...stage.scale);
    renderer.render(mesh, camera);

    const lines = [];
    const {position, normal, uv} = geometry.attributes;
    for (let at = 0; at < position.count; ++at) {
        for (const [word, {array, itemSize}] of [["v", position], ["vn", normal], ["vt", uv]]) {
            lines.push(`${word} ${array.slice(itemSize * at, itemSize * (at + 1)).join(" ")}`);
        }
        if (at % 3 === 2) {
            lines.push("f -3/-3/-3 -2/-2/-2 -1/-1/-1");
        }
    }
    const drawn = {model: lines.join("\n"), picture: pictureOf(renderer.getContext())};
    renderer.forceContextLoss();
    return drawn;
}
