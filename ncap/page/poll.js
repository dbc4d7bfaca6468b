// Asks a route again and again, for what changes without an event.

/** A slow answer stretches the wait, so that a page never keeps a server busy. */
const REST_FACTOR = 4;
const SOON_MS = 100;

/**
 * @param {import('./model.js').Model} model
 * @param {string | (() => string)} path below /api/v1/
 * @param {number} periodMs
 * @param {(answer: any) => void} answered
 */
export function poll(model, path, periodMs, answered) {
    let timer = 0;
    let latest = 0;
    let shown = 0;
    let ended = false;
    let hurried = false;

    /** Asks at once. An answer that a later one has overtaken is dropped. */
    async function now() {
        const own = ++latest;
        const startedAt = performance.now();
        clearTimeout(timer);
        const answer = model.current && !document.hidden ? await model.link
            .request('GET', typeof path === 'string' ? path : path()).catch(() => null) : null;
        if (own === latest && !ended) {
            timer = setTimeout(now,
                Math.max(periodMs, REST_FACTOR * (performance.now() - startedAt)));
        }
        if (answer !== null && own > shown && !ended) {
            shown = own;
            answered(answer);
        }
    }

    now();
    return {
        now,
        /** A burst of these costs one question. */
        soon() {
            if (!hurried) {
                hurried = true;
                setTimeout(() => {
                    hurried = false;
                    now();
                }, SOON_MS);
            }
        },
        end() {
            ended = true;
            clearTimeout(timer);
        },
    };
}
