// The event log, newest first, a page at a time.
import {button, el, setText, ViewList} from './dom.js';
import {joined, timeText} from './format.js';
import {poll} from './poll.js';

const POLL_MS = 5000;
const PAGE_SIZE = 12;
const KINDS = {event: ['', ''], alarm: ['Alarm', 'bad'], acknowledged: ['Acknowledged', 'good']};

/** @param {LogEntry} entry @returns {View<LogEntry>} */
function entryView({time, kind, source, message, by}) {
    const [word, tone] = KINDS[kind];

    return {
        element: el('tr', {}, el('td', {class: 'muted'}, timeText(time)),
            el('td', {}, el('bdi', {}, source)),
            el('td', {}, el('span', {class: `badge ${tone}`}, word), ' ', el('bdi', {}, message),
                ' ', el('span', {class: 'muted'}, by ? `by ${by}` : ''))),
        update() {},
        close() {},
    };
}

/** @param {import('./model.js').Model} model @returns {Section} */
export function logSection(model) {
    /** @type {number[]} for each page turned, the id that its entries are before */
    const turned = [];
    let oldestShown = 0;
    const about = el('p', {class: 'muted'});
    const trouble = el('p', {class: 'notice bad', role: 'alert'});
    const rows = new ViewList(el('tbody'),
        (/** @type {LogEntry} */ {id, time}) => `${id} ${time}`, entryView);
    const heads = ['Time', 'Source', 'Entry'].map((text) => el('th', {scope: 'col'}, text));
    const newer = button('Newer', () => {
        turned.pop();
        asking.now();
    });
    const older = button('Older', () => {
        turned.push(oldestShown);
        asking.now();
    });
    const element = el('section', {class: 'group whole listing', 'aria-label': 'Log', hidden: ''},
        el('header', {class: 'row'},
            el('div', {class: 'grow'}, el('h2', {}, 'Log'), about), newer, older),
        trouble, el('table', {}, el('thead', {}, el('tr', {}, ...heads)), rows.element));
    const path = () => `log?limit=${PAGE_SIZE}${turned.length ? `&before=${turned.at(-1)}` : ''}`;
    const asking = poll(model, path, POLL_MS, show);

    /** @param {Log} log */
    function show({entries, more, removed, storage}) {
        oldestShown = entries[0]?.id ?? 0;
        element.hidden = entries.length + turned.length === 0;
        newer.disabled = turned.length === 0;
        older.disabled = !more;
        newer.hidden = older.hidden = newer.disabled && older.disabled;
        setText(about, joined(!storage.durable && 'Kept only until the server stops',
            removed > 0 && `${removed} older entries have been removed`));
        setText(trouble, storage.problem ? `The log cannot be stored: ${storage.problem}` : '');
        rows.update(entries.reverse());
    }

    model.listen('ncap:log', asking.soon);
    return {element, update: asking.soon};
}
