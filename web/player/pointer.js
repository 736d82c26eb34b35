/**
 * Follows the mouse or a finger while it is down on a canvas, as Shadertoy does.
 * @param {HTMLCanvasElement} canvas Its picture is in the middle of its box, and as large as fits.
 * @param {number[]} initial
 * @returns {() => number[]} Gives iMouse, whose last number is positive only the first time after a press.
 */
export function followPointer(canvas, initial) {
    const mouse = [...initial];
    const pixelOf = (/** @type {PointerEvent} */ {clientX, clientY}) => {
        const {left, bottom, width, height} = canvas.getBoundingClientRect();
        const scale = Math.max(canvas.width / width, canvas.height / height);
        return [canvas.width / 2 + (clientX - left - width / 2) * scale, canvas.height / 2 + (bottom - clientY - height / 2) * scale].map(Math.floor);
    };
    canvas.classList.add("follows-pointer");
    canvas.onpointerdown = event => {
        canvas.setPointerCapture(event.pointerId);
        mouse.splice(0, 4, ...pixelOf(event), ...pixelOf(event));
    };
    canvas.onpointermove = event => {
        if (canvas.hasPointerCapture(event.pointerId)) {
            mouse.splice(0, 2, ...pixelOf(event));
        }
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
        mouse[2] = -Math.abs(mouse[2]);
    };
    return () => {
        const now = [...mouse];
        mouse[3] = -Math.abs(mouse[3]);
        return now;
    };
}
