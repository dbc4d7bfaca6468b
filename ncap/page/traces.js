// The live chart that suits a channel: values over time, the latest series, or events.
import {Chart} from './chart.js';
import {channelName, durationText, fromSi, quantityText, rounded, timeText} from './format.js';

const LEAST_SPAN_MS = 10000;
const SPAN_MS = 120000;
const SPACING_MS = 100; // faster samples replace the latest point, so memory is bounded
const GAP_MS = 5000;

/** @typedef {{chart: Chart, add(sample: Sample): void, draw(): void}} Trace */

/** @param {Channel} channel @returns {Trace} */
function timeTrace(channel) {
    const isEvent = channel.data.count === 0;
    const chart = new Chart(`Live chart of ${channelName(channel)}`,
        (x, y) => `${isEvent ? 'Event' : quantityText(channel, y)} at ${timeText(x)}`,
        {y: {drawAxis: !isEvent, drawGrid: !isEvent}});
    const style = isEvent ?
        {strokeWidth: 0, drawPoints: true, pointSize: 4, valueRange: [0, 2]} : {};
    /** @type {import('./chart.js').Row[]} */
    const rows = [];
    const timeAt = (/** @type {number} */ index) => Number(rows.at(index)?.[0]);

    return {
        chart,
        add({time, value}) {
            const now = new Date(time);
            const number = typeof value === 'number' ? fromSi(channel, value) : NaN;
            if (+now < timeAt(-1)) {
                rows.length = 0; // the server's clock was set back
            } else if (+now - timeAt(-1) > GAP_MS) {
                rows.push([new Date(+now - 1), NaN]);
            } else if (+now - timeAt(-2) < SPACING_MS) {
                rows.pop();
            }
            rows.push([now, isEvent ? 1 : number]);
            while (+now - timeAt(0) > SPAN_MS) {
                rows.shift();
            }
        },
        draw() {
            const end = timeAt(-1);
            const dateWindow = [Math.min(timeAt(0), end - LEAST_SPAN_MS), end];
            chart.show(rows, '', {...style, dateWindow});
        },
    };
}

/** @param {Channel} channel @returns {Trace} */
function seriesTrace(channel) {
    const {origin, increment, unit} = channel.series ?? {};
    const place = (/** @type {number} */ index) =>
        increment ? (origin ?? 0) + index * increment : index;
    const inSeconds = Boolean(increment) && unit === 's';
    const placeText = (/** @type {number} */ index) =>
        inSeconds ? durationText(place(index)) : String(rounded(place(index)));
    const suffix = increment && unit && !inSeconds ? ` ${unit}` : '';
    const chart = new Chart(`Latest series of ${channelName(channel)}`,
        (x, y) => `${quantityText(channel, y)} at ${placeText(x)}${suffix}`,
        {x: {axisLabelFormatter: placeText, pixelsPerLabel: 50}});
    /** @type {(number | null)[]} */
    let values = [];

    return {
        chart,
        add({value}) {
            values = Array.isArray(value) ? value : [];
        },
        draw() {
            chart.show(values.map((si, index) => [index, fromSi(channel, si ?? NaN)]),
                `Latest ${channel.data.count} values${suffix && `, over${suffix}`}`);
        },
    };
}

/** @param {Channel} channel */
export function traceFor(channel) {
    return channel.data.count > 1 ? seriesTrace(channel) : timeTrace(channel);
}
