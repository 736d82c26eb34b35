// What both pages do with the document. Text goes in only as text, never as markup.

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [_type]
 */
export function byId(id, _type) {
    return /** @type {T} */ (document.getElementById(id));
}

/**
 * @param {string} id Of a script element that holds JSON.
 * @returns {any}
 */
export function embeddedJson(id) {
    return JSON.parse(byId(id).textContent ?? "");
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(string | Node)} children
 */
export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
}

/**
 * Shows a picture as opaque, whatever its coverage.
 * @param {string} id Of a canvas.
 * @param {ImageData} image
 */
export function paint(id, {data, width, height}) {
    const opaque = new ImageData(data.slice(), width);
    for (let alpha = 3; alpha < data.length; alpha += 4) {
        opaque.data[alpha] = 255;
    }
    Object.assign(byId(id, HTMLCanvasElement), {width, height}).getContext("2d")?.putImageData(opaque, 0, 0);
}

/** Lets the browser paint and deliver events. A timer would idle the device for some milliseconds. */
export function pause() {
    return new Promise(resolve => {
        const {port1, port2} = new MessageChannel();
        port1.onmessage = () => resolve(port1.close());
        port2.postMessage(null);
    });
}

/** @param {unknown} error */
export function messageOf(error) {
    return error instanceof Error ? error.message : String(error);
}
