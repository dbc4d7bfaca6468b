// The dialog that tells all about a STIM or a channel.
import {button, el} from './dom.js';
import {channelName, fromSi, rangeText, rounded, unitOf} from './format.js';
import {historyView} from './history.js';
import {statusText} from './status.js';
import {fieldList, tedsView} from './teds.js';

/** @typedef {import('./link.js').Link} Link */

/** @param {string} title @param {HTMLElement[]} parts */
function openDialog(title, ...parts) {
    const dialog = el('dialog', {'aria-label': title});
    dialog.append(el('header', {class: 'row'},
        el('h2', {class: 'grow'}, title), button('Close', () => dialog.close())), ...parts);
    dialog.addEventListener('close', () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
}

/** @param {Record<string, string | null | undefined>} facts */
function summary(facts) {
    const known = Object.entries(facts).filter(([, text]) => text);
    return el('section', {}, el('h3', {}, 'Summary'), fieldList(Object.fromEntries(known)));
}

/** @param {Channel} channel @param {number | null | undefined} si */
function differenceText(channel, si) {
    return si ? `${rounded(fromSi(channel, si) - fromSi(channel, 0), 3)} ${unitOf(channel)}` : '';
}

/** @param {Link} link @param {string} path @param {Channel} channel */
export function openChannelDetails(link, path, channel) {
    const {date, due, overdue} = channel.calibration ?? {};
    const history = historyView(link, path, channel);
    const facts = summary({
        channel: String(channel.channel),
        tag: channel.tag,
        status: statusText(channel.status),
        range: rangeText(channel),
        resolution: differenceText(channel, channel.resolution),
        uncertainty: differenceText(channel, channel.uncertainty),
        calibrated: date?.slice(0, 10),
        calibration_due: due && `${due.slice(0, 10)}${overdue ? ' (overdue)' : ''}`,
    });
    openDialog(channelName(channel), history.element, facts, tedsView(link, path, channel.teds))
        .addEventListener('close', history.close);
}

/** @param {Link} link @param {Stim} stim @param {string} title */
export function openStimDetails(link, stim, title) {
    const {description, manufacturer, model, version, serial, uuid} = stim;
    const facts = summary({description, manufacturer, model, version, serial, uuid,
        link: stim.link, status: statusText(stim.status)});
    openDialog(title, facts, tedsView(link, `stims/${stim.stim}/channels/0`, stim.teds ?? []));
}
