// A phone reloads a page when it likes, so the last result is kept. A browser may refuse to keep anything.
/** @import {Result} from "./result.js" */
import {byId} from "../dom.js";

/** Pages at one address differ in what they hold. This is FNV-1a. */
function keyOfPage() {
    let hash = 0x811c9dc5;
    for (const text of [byId("settings").textContent ?? "", byId("store").textContent ?? ""]) {
        for (let at = 0; at < text.length; ++at) {
            hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
        }
    }
    return `shadelab ${location.pathname} ${hash}`;
}

/** @param {Result} result */
export function rememberResult(result) {
    try {
        localStorage.setItem(keyOfPage(), JSON.stringify(result));
    } catch {
        // The result is still on show.
    }
}

/** @returns {Result | null} */
export function rememberedResult() {
    try {
        return JSON.parse(localStorage.getItem(keyOfPage()) ?? "null");
    } catch {
        return null;
    }
}
