// An export's page. It fills the window, and a user's shader runs on in time and follows the pointer. If the address
// ends in #still, it draws only the exported moment, at the exported size.
/** @import {Plan, Playable, Size} from "./format.js" */
import {byId, embeddedJson, messageOf, paint, pause} from "../dom.js";
import {Shader} from "../module/shader.js";
import {Context} from "./context.js";
import {Store} from "./format.js";
import {findSlowFrame, scaledSize} from "./frame-limit.js";
import {checkErrors, createGl} from "./own-context.js";
import {Player} from "./player.js";
import {followPointer} from "./pointer.js";
import {framesPerSecond} from "./supplied.js";

/**
 * @typedef {object} Show
 * @property {WebGL2RenderingContext} gl
 * @property {(room: Size, seconds: number, mouse: number[]) => Promise<void>} draw
 * @property {string[]} halved The buffers that hold half floats.
 */

/** @type {{name: string, technique: string, playable: number, error?: string}} */
const settings = embeddedJson("settings");
const store = new Store(embeddedJson("store"));
const isStill = location.hash === "#still";
const canvas = byId("picture", HTMLCanvasElement);
let isPlaying = true;

/**
 * An image shader draws straight into the canvas, as shader.js does in any page.
 * @param {Playable} playable
 * @returns {Promise<Show>}
 */
async function shaderShow(playable) {
    const gl = createGl(canvas);
    const shader = await Shader.load(gl, store, playable);
    return {
        gl,
        halved: shader.halfFloatBuffers,
        async draw(room, time, mouse) {
            if (canvas.width !== room.width || canvas.height !== room.height) {
                Object.assign(canvas, room);
            }
            gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
            shader.draw({time, mouse});
        },
    };
}

/**
 * A scene keeps its shape, since its projection is in the page.
 * @param {Playable} playable
 * @returns {Promise<Show>}
 */
async function playerShow(playable) {
    const gl = createGl();
    const player = await Player.load(new Context(store, gl), playable);
    const {width, height} = player.size;
    return {
        gl,
        halved: [...player.runner.halved],
        async draw(room, seconds, mouse) {
            const scale = isStill ? 1 : Math.min(room.width / width, room.height / height);
            player.resize({width: Math.max(Math.round(scale * width), 1), height: Math.max(Math.round(scale * height), 1)});
            player.mouse = mouse;
            while (player.catchUpOneFrame(seconds)) {
                player.picture.finish();
                await pause();
            }
            player.draw(0, seconds);
            paint("picture", player.picture.read());
        },
    };
}

/** In the screen's own pixels. */
function roomForPicture() {
    const {width, height} = byId("stage").getBoundingClientRect();
    return {width: Math.max(Math.round(width * devicePixelRatio), 1), height: Math.max(Math.round(height * devicePixelRatio), 1)};
}

/**
 * A browser takes the context from a hidden page, and gives it back if asked. From a page in view it takes it only
 * after a reset, and a second one would cost the site its WebGL for two minutes.
 * @param {Event} event
 */
function onContextLost(event) {
    if (document.hidden) {
        event.preventDefault();
        return;
    }
    document.title = `Failed: ${settings.technique}`;
    byId("status").textContent = "The device was reset, most likely by a slow frame. Make the window smaller, and then reload the page.";
}

/** @param {Playable} playable */
async function play(playable) {
    /** @type {Plan} */
    const {passes} = store.at(playable.frame);
    const isImageShader = store.at(playable.levels).length === 0 && Object.keys(playable.supplied).length > 0;
    const moves = !isStill && Object.keys(playable.supplied).length > 0;
    const feedsBack = passes.some(pass => pass.carries_state);
    const {gl, draw, halved} = await (isImageShader && moves ? shaderShow : playerShow)(playable);
    gl.canvas.addEventListener("webglcontextlost", onContextLost, {once: true});
    gl.canvas.addEventListener("webglcontextrestored", start, {once: true});
    const slow = isStill ? null : await findSlowFrame(gl, async share => {
        await draw(scaledSize(roomForPicture(), share), 0, playable.mouse);
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    });
    byId("play").hidden = !moves;
    const mouseNow = moves ? followPointer(canvas, playable.mouse) : () => playable.mouse;
    const note = halved.length > 0 ? ` This device cannot filter 32-bit floats, so ${halved.join(", ")} holds half floats.` : "";
    const advice = slow ? ` At the window's size a frame would take about ${slow.seconds.toPrecision(2)} s, which may reset the device.` : "";

    let seconds = feedsBack && moves ? 0 : store.at(playable.moments[0]).seconds;
    let drawn = "";
    for (let last = performance.now(); !gl.isContextLost();) {
        const frame = /** @type {const} */ ([scaledSize(roomForPicture(), slow?.share ?? 1), seconds, mouseNow()]);
        if (drawn !== JSON.stringify(frame)) {
            await draw(...frame);
            if (!drawn) {
                checkErrors(gl);
                document.title = `Done: ${settings.technique}`;
            }
            drawn = JSON.stringify(frame);
            byId("status").textContent = `At ${seconds.toFixed(2)} s, ${canvas.width}×${canvas.height}.${note}${advice}`;
        }
        if (isStill) {
            return;
        }
        const now = await new Promise(requestAnimationFrame);
        // Buffers that feed back take one step for each frame, however long it took.
        seconds += !moves || !isPlaying ? 0 : feedsBack ? 1 / framesPerSecond : Math.max(now - last, 0) / 1000;
        last = now;
    }
}

async function start() {
    try {
        if (settings.error) {
            throw new Error(settings.error);
        }
        await play(store.at(settings.playable));
    } catch (error) {
        document.title = `Failed: ${settings.technique}`;
        byId("status").textContent = `This cannot be played: ${messageOf(error)}.`;
    }
}

byId("heading").textContent = settings.name;
byId("technique").textContent = settings.name === settings.technique ? "" : `of ${settings.technique}`;
byId("play").onclick = () => {
    isPlaying = !isPlaying;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
};
start();
