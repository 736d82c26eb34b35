// An export's page. It draws the exported moment, and an image shader runs on from there unless the address
// ends in #still.
import {byId, embeddedJson, messageOf, paint, pause} from "../dom.js";
import {Context} from "./context.js";
import {Store} from "./format.js";
import {checkErrors, createGl} from "./own-context.js";
import {Player} from "./player.js";
import {framesPerSecond} from "./supplied.js";

/** @type {{technique: string, playable: number, error?: string}} */
const settings = embeddedJson("settings");
const store = new Store(embeddedJson("store"));
let isPlaying = location.hash !== "#still";

/**
 * @param {Player} player
 * @param {number} seconds
 */
async function showFrame(player, seconds) {
    while (player.catchUpOneFrame(seconds)) {
        player.picture.finish();
        await pause();
    }
    player.draw(0, seconds);
    paint("picture", player.picture.read());
    byId("status").textContent = `At ${seconds.toFixed(2)} s.`;
}

/** @param {Player} player */
async function animate(player) {
    let seconds = player.moments[0].seconds;
    for (let last = await new Promise(requestAnimationFrame); !player.context.gl.isContextLost();) {
        const now = await new Promise(requestAnimationFrame);
        if (isPlaying) {
            // Buffers that feed back can skip no frame.
            seconds += player.runner.carriesState ? 1 / framesPerSecond : (now - last) / 1000;
            await showFrame(player, seconds);
        }
        last = now;
    }
}

async function play() {
    try {
        if (settings.error) {
            throw new Error(settings.error);
        }
        const context = new Context(store, createGl());
        context.gl.canvas.addEventListener("webglcontextlost", event => event.preventDefault());
        context.gl.canvas.addEventListener("webglcontextrestored", play);
        const player = await Player.load(context, store.at(settings.playable));
        await showFrame(player, player.moments[0].seconds);
        checkErrors(context.gl);
        document.title = `Done: ${settings.technique}`;
        if (Object.keys(player.playable.supplied).length > 0) {
            byId("play").hidden = false;
            await animate(player);
        }
    } catch (error) {
        document.title = `Failed: ${settings.technique}`;
        byId("status").textContent = `This cannot be played: ${messageOf(error)}.`;
    }
}

function labelButton() {
    byId("play").textContent = isPlaying ? "Pause" : "Play";
}

byId("heading").textContent = settings.technique;
byId("play").onclick = () => {
    isPlaying = !isPlaying;
    labelButton();
};
labelButton();
play();
