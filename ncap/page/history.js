// A channel's stored history: a chart of a chosen range, and the same range as a CSV file.
import {Chart} from './chart.js';
import {attempt, button, el} from './dom.js';
import {channelName, fromSi, quantityText, timeText, unitOf} from './format.js';
import {Refusal} from './link.js';

/** @typedef {import('./link.js').Link} Link */

const POINTS = 400;
const RANGES = {'5 min': 300, '1 h': 3600, '24 h': 86400, '7 d': 604800, '30 d': 2592000};

/** @param {Channel} channel @param {HistoryPoint[]} points @returns {import('./chart.js').Row[]} */
function rowsOf(channel, points) {
    const shown = (/** @type {number | null} */ si) => si === null ? null : fromSi(channel, si);
    return points.map(({time, min, value, max}) =>
        [new Date(time), channel.data.count === 0 ? [1, 1, 1] : [min, value, max].map(shown)]);
}

/** @param {Channel} channel @param {HistoryPoint[]} points */
function captionOf(channel, points) {
    if (points.length === 0) {
        return 'Nothing was recorded in this time.';
    }
    const what = channel.data.count === 0 ?
        'Events' : `Mean and extremes${unitOf(channel) && ` in ${unitOf(channel)}`}`;
    return `${what}, ${timeText(points[0].time)} to ${timeText(points[points.length - 1].time)}`;
}

/**
 * Through fetch, as a plain link cannot carry the token in a header.
 * @param {Link} link @param {string} path @param {string} name
 */
async function download(link, path, name) {
    const response = await link.fetch(`/api/v1/${path}&format=csv`);
    if (!response.ok) {
        throw new Refusal((await response.json()).error);
    }
    const href = URL.createObjectURL(await response.blob());
    el('a', {href, download: `${name}.csv`}).click();
    URL.revokeObjectURL(href);
}

/** @param {Link} link @param {string} channelPath @param {Channel} channel */
export function historyView(link, channelPath, channel) {
    const name = channelName(channel);
    const problem = el('p', {class: 'problem', role: 'alert'});
    const chart = new Chart(`History of ${name}`,
        (x, y) => `${quantityText(channel, y)} at ${timeText(x)}`, {y: {pixelsPerLabel: 32}});
    const ranges = Object.entries(RANGES).map(([label, seconds], index) =>
        button(label, () => choose(index, seconds)));
    let path = '';
    const body = el('div', {class: 'history'},
        el('div', {class: 'row wrap', role: 'group', 'aria-label': 'Range'}, ...ranges,
            el('span', {class: 'grow'}),
            button('Download CSV', () => attempt(problem, () => download(link, path, name)))),
        chart.element);

    /** @param {string} asked */
    async function load(asked) {
        const {samples} = await link.request('GET', `${asked}&points=${POINTS}`);
        if (asked === path) {
            chart.show(rowsOf(channel, samples), captionOf(channel, samples), {
                customBars: true,
                stepPlot: channel.writable,
                ...channel.data.count === 0 && {strokeWidth: 0, drawPoints: true, pointSize: 4},
            });
        }
    }

    /** @param {number} chosen @param {number} seconds */
    function choose(chosen, seconds) {
        ranges.forEach(
            (each, index) => each.setAttribute('aria-pressed', String(index === chosen)));
        path = `${channelPath}/history?from=-${seconds}`;
        attempt(problem, () => load(path).catch((error) => {
            chart.show([], '');
            if (error.code !== 'no_history') {
                throw error;
            }
            body.replaceWith(el('p', {class: 'muted'}, error.message));
        }));
    }

    ranges[0].click();
    return {
        element: el('section', {}, el('h3', {}, 'History'), body, problem),
        close: () => chart.close(),
    };
}
