/** @import {Place, Store} from "../player/format.js" */
/** @import {Contender} from "./sampler.js" */
import {pause} from "../dom.js";
import {Context} from "../player/context.js";
import {checkErrors, createGl} from "../player/own-context.js";
import {Player} from "../player/player.js";

const mostLossesInARow = 3;

/** The players of a benchmark. They outlive a lost context, and wait while the page is hidden. */
export class Device {
    /** How often undisturbed() began its work again. */
    retries = 0;
    lostContexts = 0;
    #visibilityChanges = 0;
    /** @type {Map<Place, Player>} */
    #players = new Map();

    /**
     * @param {Store} store
     * @param {number} samples
     */
    constructor(store, samples) {
        this.context = new Context(store, createGl());
        const {gl} = this.context;
        this.samples = Math.max(Math.min(samples, gl.getParameter(gl.MAX_SAMPLES)), 1);
        const debug = gl.getExtension("WEBGL_debug_renderer_info");
        this.name = String(gl.getParameter(debug ? debug.UNMASKED_RENDERER_WEBGL : gl.RENDERER));
        this.driver = String(gl.getParameter(gl.VERSION));
        this.hasHalfFloats = Number(gl.getShaderPrecisionFormat(gl.FRAGMENT_SHADER, gl.MEDIUM_FLOAT)?.precision) < 23;
        this.maxSide = Number(gl.getParameter(gl.MAX_TEXTURE_SIZE));
        document.addEventListener("visibilitychange", () => ++this.#visibilityChanges);
    }

    /**
     * Throws an Error that says why this device cannot draw it.
     * @param {Place} place Of a Playable.
     * @returns {Promise<{picture: ImageData, contender: Contender}>} The picture is of the first moment.
     */
    async add(place) {
        const {player, picture} = await this.undisturbed(() => this.#load(place));
        this.#players.set(place, player);
        const current = () => this.#players.get(place) ?? player;
        return {
            picture,
            contender: {
                draw: round => current().draw(1 + round % (player.moments.length - 1)),
                finish: () => current().picture.finish(),
            },
        };
    }

    /**
     * Does the work again until it has run once with the page in view and the context whole.
     * @template T
     * @param {() => Promise<T>} work
     * @returns {Promise<T>}
     */
    async undisturbed(work) {
        for (let losses = 0; losses < mostLossesInARow; ++this.retries) {
            while (document.hidden) {
                await new Promise(resolve => document.addEventListener("visibilitychange", resolve, {once: true}));
            }
            const changes = this.#visibilityChanges;
            if (this.context.gl.isContextLost()) {
                await this.#replaceContext();
            }
            try {
                await this.#reloadPlayers();
                const result = await work();
                await pause();
                if (changes === this.#visibilityChanges && !document.hidden && !this.context.gl.isContextLost()) {
                    return result;
                }
            } catch (error) {
                if (!this.context.gl.isContextLost()) {
                    throw error;
                }
            }
            losses += this.context.gl.isContextLost() ? 1 : 0;
        }
        throw new Error("the device was reset again and again; write the page with a smaller --size");
    }

    /** Gives the device's memory back. */
    close() {
        this.context.gl.getExtension("WEBGL_lose_context")?.loseContext();
    }

    /** @param {Place} place */
    async #load(place) {
        const player = await Player.load(this.context, this.context.store.at(place), this.samples);
        const drawMoment = async (/** @type {number} */ index) => {
            while (player.catchUpOneFrame(player.moments[index].seconds)) {
                player.picture.finish();
                await pause();
            }
            player.draw(index);
            return player.picture.read();
        };
        const picture = await drawMoment(0);
        await drawMoment(1);
        checkErrors(this.context.gl);
        return {player, picture};
    }

    async #reloadPlayers() {
        for (const [place, player] of this.#players) {
            if (player.context !== this.context) {
                this.#players.set(place, (await this.#load(place)).player);
            }
        }
    }

    /** A browser need not restore a context, so a new one is made. That may take it a while. */
    async #replaceContext() {
        ++this.lostContexts;
        for (let attemptsLeft = 20; ; --attemptsLeft) {
            try {
                this.context = new Context(this.context.store, createGl());
                return;
            } catch (error) {
                if (attemptsLeft === 0) {
                    throw error;
                }
                await new Promise(resolve => setTimeout(resolve, 500));
            }
        }
    }
}
