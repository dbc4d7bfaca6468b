// The section of the NCAPs that this server follows: one row each, those in trouble first.
import {whenText} from './alarms.js';
import {el, setText, ViewList} from './dom.js';
import {fromSi, inWords, joined, quantityText, timeText} from './format.js';

/** @typedef {import('./model.js').Model} Model */
/** @typedef {{key: string, label: string, channel: FleetChannel}} Entry */
/** @typedef {{ncap: FleetNcap, alarm: Alarm}} SiteAlarm */

const POLL_MS = 1000;
const OVERDUE_MS = 4000;
const MOST_ALARMS = 500;
const TONES = {silent: 'bad', departed: 'warn', unknown: '', live: 'good'};
const ORDER = Object.keys(TONES);

/** @param {FleetChannel} channel */
function valueText({value, display, error_code: code}) {
    if (typeof value !== 'number') {
        return value ?? (code === 0 ? '–' : `Error ${code}`);
    }
    const quantity = {tag: '', display};
    return quantityText(quantity, fromSi(quantity, value));
}

/** @returns {View<Entry>} */
function entryView() {
    const name = el('bdi', {class: 'muted'});
    const number = el('bdi', {class: 'number'});
    const element = el('li', {}, name, number);

    return {
        element,
        update({label, channel}) {
            setText(name, label);
            setText(number, valueText(channel));
            element.classList.toggle('old', !channel.fresh);
            element.classList.toggle('empty', channel.value === null);
            element.title = channel.time === null ? 'No value yet' :
                `${channel.fresh ? 'Sampled' : 'Old: sampled'} ${timeText(channel.time)}`;
        },
        close() {},
    };
}

/** @param {FleetNcap} ncap @returns {Entry[]} */
function entriesOf({tims, state}) {
    return tims.flatMap((tim) => tim.channels.map((channel) => ({
        key: `${tim.id}/${channel.channel}`,
        label: joined(tims.length > 1 && tim.name, channel.name ?? `Channel ${channel.channel}`,
            state === 'live' && !tim.present && 'absent'),
        channel: {...channel, fresh: channel.fresh && state === 'live'},
    })));
}

/** @returns {View<FleetNcap>} */
function rowView() {
    const name = el('bdi');
    const path = el('p', {class: 'muted'});
    const state = el('span');
    const since = el('p', {class: 'muted'});
    const values = new ViewList(el('ul'), (/** @type {Entry} */ entry) => entry.key, entryView);
    const element = el('tr', {}, el('th', {scope: 'row'}, name, path),
        el('td', {}, state, since), el('td', {}, values.element));

    return {
        element,
        update(ncap) {
            const gone = ncap.state === 'silent' || ncap.state === 'departed';
            element.dataset.state = ncap.state;
            setText(name, ncap.name ?? ncap.id);
            setText(path, ncap.path ?? '');
            setText(state, inWords(ncap.state));
            state.className = `badge dot ${TONES[ncap.state]}`;
            if (!gone || since.textContent === '') {
                setText(since, gone && ncap.age !== null ?
                    `Last heard ${timeText(Date.now() - ncap.age * 1000)}` : '');
            }
            values.update(entriesOf(ncap));
        },
        close() {},
    };
}

/** @returns {View<SiteAlarm>} */
function alarmView() {
    const [site, message, source] = [el('bdi'), el('bdi'), el('bdi', {class: 'muted'})];
    const [state, when] = [el('p', {class: 'muted'}), el('td', {class: 'muted'})];

    return {
        element: el('tr', {}, el('th', {scope: 'row'}, site, state), when,
            el('td', {}, message, ' ', source)),
        update({ncap, alarm}) {
            setText(site, ncap.name ?? ncap.id);
            setText(state, ncap.state === 'live' ? '' : `${inWords(ncap.state)}: as last heard`);
            setText(when, whenText(alarm));
            setText(message, alarm.message);
            setText(source, alarm.source);
        },
        close() {},
    };
}

/** The unacknowledged alarms of all, newest first. */
function alarmTable() {
    const caption = el('caption', {role: 'status'});
    const rows = new ViewList(el('tbody'),
        (/** @type {SiteAlarm} */ {ncap, alarm}) => `${ncap.id} ${alarm.id}`, alarmView);
    const heads = ['NCAP', 'Raised', 'Alarm'].map((text) => el('th', {scope: 'col'}, text));
    const element = el('div',
        {class: 'listing', role: 'group', 'aria-label': 'Alarms of the fleet'},
        el('table', {}, caption, el('thead', {}, el('tr', {}, ...heads)), rows.element));

    return {
        element,
        /** @param {FleetNcap[]} ncaps */
        update(ncaps) {
            const total = ncaps.reduce((sum, ncap) => sum + ncap.unacknowledged, 0);
            const shown = ncaps.flatMap((ncap) => ncap.alarms.map((alarm) => ({ncap, alarm})))
                .sort((a, b) => Date.parse(b.alarm.time) - Date.parse(a.alarm.time))
                .slice(0, MOST_ALARMS);
            element.hidden = total === 0;
            setText(caption, joined(`${total} unacknowledged ${total === 1 ? 'alarm' : 'alarms'}`,
                shown.length < total && `${shown.length} shown`));
            rows.update(shown);
        },
    };
}

/** @param {FleetNcap} a @param {FleetNcap} b */
function byUrgency(a, b) {
    return ORDER.indexOf(a.state) - ORDER.indexOf(b.state) ||
        (a.path ?? a.id).localeCompare(b.path ?? b.id, [], {numeric: true});
}

/** @param {FleetNcap[]} ncaps */
function summaryText(ncaps) {
    return joined(...ORDER.map((state) => {
        const count = ncaps.filter((ncap) => ncap.state === state).length;
        return count > 0 && `${count} ${state}`;
    })) || 'No NCAP has answered';
}

/** @param {Fleet} fleet */
function troubleText({broker, left_out: leftOut}) {
    if (broker !== null && !broker.connected) {
        return `No connection to the broker: ${broker.problem ?? 'connecting'}.`;
    }
    return leftOut > 0 ? 'The fleet is larger than this server can follow; some is left out.' : '';
}

/** @param {Model} model @returns {Section} */
export function fleetSection(model) {
    const summary = el('p', {class: 'muted', role: 'status'});
    const trouble = el('p', {class: 'notice bad', role: 'alert'});
    const rows = new ViewList(el('tbody'), (/** @type {FleetNcap} */ ncap) => ncap.id, rowView);
    const heads = ['NCAP', 'State', 'Values'].map((text) => el('th', {scope: 'col'}, text));
    const alarms = alarmTable();
    const element = el('section', {class: 'group whole fleet', 'aria-label': 'Fleet', hidden: ''},
        el('header', {}, el('h2', {}, 'Fleet'), summary), trouble, alarms.element,
        el('table', {class: 'ncaps'}, el('thead', {}, el('tr', {}, ...heads)), rows.element));
    /** @type {Fleet | null} */
    let fleet = null;
    let answeredAt = 0;
    let asking = false;

    function paint() {
        element.hidden = !fleet?.broker;
        if (fleet?.broker) {
            const trusted = model.current && performance.now() - answeredAt < OVERDUE_MS;
            const ncaps = fleet.ncaps.map((ncap) => trusted ? ncap :
                {...ncap, state: /** @type {const} */ ('unknown')}).sort(byUrgency);
            setText(summary, joined(summaryText(ncaps), fleet.broker.url));
            setText(trouble, troubleText(fleet));
            alarms.update(ncaps);
            rows.update(ncaps);
        }
    }

    async function refresh() {
        if (!model.current) {
            // The server that comes back may follow a fleet, though this one did not.
            fleet = fleet?.broker ? fleet : null;
        } else if (!asking && !document.hidden && fleet?.broker !== null) {
            asking = true;
            const answer = await model.link.request('GET', 'fleet').catch(() => null);
            asking = false;
            answeredAt = answer === null ? answeredAt : performance.now();
            fleet = answer ?? fleet;
        }
        paint();
    }

    setInterval(refresh, POLL_MS);
    return {element, update: refresh};
}
