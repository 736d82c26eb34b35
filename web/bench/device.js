/** @import {Place, Size, Store} from "../player/format.js" */
/** @import {Contender} from "./sampler.js" */
import {pause} from "../dom.js";
import {Context} from "../player/context.js";
import {deviceNameOf, findSlowFrame, scaledSize} from "../player/frame-limit.js";
import {checkErrors, createGl} from "../player/own-context.js";
import {Player} from "../player/player.js";

/** It ends the whole run, and not just one technique's part in it. */
export class Halt extends Error {}

/** The players of a benchmark. They wait while the page is hidden, and outlive a context that is lost then. */
export class Device {
    /** How often undisturbed() began its work again. */
    retries = 0;
    lostContexts = 0;
    /** The time of all the work that undisturbed() has kept. */
    spentMs = 0;
    /** The user has asked for the run to end. */
    isStopped = false;
    #visibilityChanges = 0;
    /** @type {Map<Place, Player>} */
    #players = new Map();

    /**
     * @param {Store} store
     * @param {Size & {msaa: number}} conditions
     */
    constructor(store, {width, height, msaa}) {
        this.size = {width, height};
        this.context = new Context(store, createGl());
        const {gl} = this.context;
        this.samples = Math.max(Math.min(msaa, gl.getParameter(gl.MAX_SAMPLES)), 1);
        this.name = deviceNameOf(gl);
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
     * Does the work again until it has run once with the page in view. Throws a Halt if the device is reset.
     * @template T
     * @param {() => Promise<T>} work
     * @returns {Promise<T>}
     */
    async undisturbed(work) {
        for (; ; ++this.retries) {
            while (document.hidden) {
                await new Promise(resolve => document.addEventListener("visibilitychange", resolve, {once: true}));
            }
            const changes = this.#visibilityChanges;
            const stayedInView = () => changes === this.#visibilityChanges && !document.hidden;
            if (this.context.gl.isContextLost()) {
                await this.#replaceContext();
            }
            try {
                await this.#reloadPlayers();
                const start = performance.now();
                const result = await work();
                await pause();
                if (stayedInView() && !this.context.gl.isContextLost()) {
                    this.spentMs += performance.now() - start;
                    return result;
                }
            } catch (error) {
                if (!this.context.gl.isContextLost()) {
                    throw error;
                }
            }
            // A second reset would cost the site its WebGL for two minutes.
            if (stayedInView()) {
                const {width, height} = scaledSize(this.size, 0.5);
                throw new Halt(`the device was reset, most likely by a slow frame; write the page with --size ${width}x${height}`);
            }
        }
    }

    /** Lets the browser deliver events. Throws a Halt if one was a tap on Stop. */
    async pauseOrStop() {
        await pause();
        if (this.isStopped) {
            throw new Halt("you stopped it before there was a result");
        }
    }

    /** Gives the device's memory back. */
    close() {
        this.context.gl.getExtension("WEBGL_lose_context")?.loseContext();
    }

    /** @param {Place} place */
    async #load(place) {
        const player = await Player.load(this.context, this.context.store.at(place), this.samples);
        const slow = await findSlowFrame(this.context.gl, share => player.drawCorner(scaledSize(this.size, share)));
        if (slow) {
            const {width, height} = scaledSize(this.size, slow.share);
            throw new Error(`a frame would take about ${slow.seconds.toPrecision(2)} s, which may reset the device; write the page with --size ${width}x${height}`);
        }
        player.restart();
        const drawMoment = async (/** @type {number} */ index) => {
            while (player.catchUpOneFrame(player.moments[index].seconds)) {
                player.picture.finish();
                await this.pauseOrStop();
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
